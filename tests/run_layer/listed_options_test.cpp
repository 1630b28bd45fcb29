// The catalogue lists nothing that a scheme refuses in every problem.
#include <gtest/gtest.h>

#include "models/catalogue/catalogue.hpp"
#include "support/solve.hpp"

namespace courant::test::listed_options_test {
namespace {

const std::string in_time = "time = { dt = 0.001, steps = 1 }\n";
const std::string on_ring = in_time + "boundary.all = 'periodic'\n";
const std::string between_sides = in_time + "boundary.all = 1\ninitial.u = 1\n";

/// For each equation, problems of which every value suits at least one. They lack only a grid.
const std::map<std::string, Names> problems{
    {"euler", {on_ring + "initial = { rho = 1, p = 1 }"}},
    {"conservation-law",
     {on_ring + "initial.u = 1\nequation.flux = ['u^2']",
      on_ring + "initial.u = 1\nequation.flux = ['u^2', 'u']"}},
    {"advection",
     {on_ring + "initial.u = 1\nequation.velocity = [1]",
      on_ring + "initial.u = 1\nequation.velocity = [1, 1]"}},
    {"quasilinear",
     {on_ring + "initial.u = 1\nequation = { fields = ['u'], matrix = [[[1]], [[1]]] }"}},
    {"lagrangian-gas", {in_time + "boundary.all = 'wall'\ninitial = { rho = 1, u = 0, p = 1 }"}},
    {"convection-diffusion", {between_sides, between_sides + "equation.flux = ['u', 'u']"}},
    {"elliptic", {"boundary.all = 0"}},
    {"eigenvalue", {"boundary.all = 0"}},
    {"navier-stokes",
     {"boundary.all = 'wall'\nequation.reynolds = 1",
      in_time + "boundary.all = 'wall'\nequation.reynolds = 1"}},
};

/// Nothing if some problem takes the `settings`; otherwise why each does not.
std::string refusals(const std::string& equation, const Settings& settings) {
  std::string reasons;
  for (const std::string& problem : problems.at(equation)) {
    for (const char* grid :
         {"{ x = [0, 1], y = [0, 1], cells = 8 }", "{ x = [0, 1], cells = 8 }"}) {
      const std::string text = fmt::format("grid = {}\n{}", grid, problem);
      const Settings all = settings + Settings{"equation.type=" + equation};
      const std::string failure = failure_of([&] { parse_case(text, "test.toml", {all, {}}); });
      if (failure == "no error") return "";
      reasons += failure + '\n';
    }
  }
  return reasons;
}

/// The settings that try each value of `option`.
std::vector<Settings> trials_of(const SchemeInfo::Option& option) {
  const bool is_of_means =
      option.name == "shift" || option.name == "p" || option.name == "turning_point";
  const Settings needed = is_of_means                    ? Settings{"scheme.convection=gms1"}
                          : option.name == "entropy_fix" ? Settings{"scheme.flux=roe"}
                                                         : Settings{};
  const std::string number = option.name == "relaxation" ? "[1, 1, 1]" : "1";
  std::vector<Settings> trials;
  for (const std::string& value : option.values.empty() ? Names{number} : option.values) {
    trials.push_back(needed + Settings{fmt::format("scheme.{}={}", option.name, value)});
  }
  return trials;
}

TEST(ListedOptions, AreAllTakenInSomeProblem) {
  for (const Equation& equation : equations()) {
    for (const SchemeInfo& scheme : equation.schemes()) {
      if (scheme.name == "stencil") continue;  // its options are lists that must fit each other
      for (const SchemeInfo::Option& option : scheme.options) {
        for (const Settings& trial : trials_of(option)) {
          EXPECT_EQ(refusals(equation.name, Settings{"scheme.name=" + scheme.name} + trial), "")
              << equation.name << ", " << scheme.name << ": " << trial.back();
        }
      }
    }
  }
}

}  // namespace
}  // namespace courant::test::listed_options_test
