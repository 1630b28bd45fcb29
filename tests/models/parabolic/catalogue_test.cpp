// What every time scheme must do. A new row of the catalogue is tested without a change here.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "models/comparisons.hpp"
#include "models/parabolic/parabolic.hpp"
#include "support/ranks.hpp"

namespace courant::test::catalogue_test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// Heat on the unit box. The solution is quadratic in space, so that most schemes err in time
/// alone.
std::string box(int dimensions) {
  const Names axes{"x = [0, 1]", "x = [0, 1]\ny = [0, 1]", "x = [0, 1]\ny = [0, 1]\nz = [0, 1]"};
  const Names shapes{"1 + x^2", "1 + x^2*y^2 + y", "1 + x^2*y^2 + y*z^2 + x^2*z^2"};
  return fmt::format(R"toml(
    parameters.shape = "{}"
    equation = {{ type = "heat", diffusivity = 0.1, manufactured = true }}
    exact.u = "shape*exp(3*t) + x*sin(5*t)"
    boundary.all = "exact"
    time = {{ dt = 0.002, steps = 8, allow_unstable = true }}
    [grid]
    {}
    cells = 8)toml",
                     shapes[dimensions - 1], axes[dimensions - 1]);
}

/// All but the one whose coefficients the case must give.
std::vector<SchemeInfo> built_in_schemes() {
  std::vector<SchemeInfo> rows = parabolic_schemes();
  std::erase_if(rows, [](const SchemeInfo& row) { return row.name == "stencil"; });
  return rows;
}

bool has_option(const SchemeInfo& row, const std::string& name) {
  return std::ranges::count(row.options, name, &SchemeInfo::Option::name) > 0;
}

/// The run, or nothing if the scheme refuses the problem, which it must do with a remedy.
std::optional<Evolution> attempt(const SchemeInfo& row, int dimensions, const Settings& settings,
                                 const Communicator& ranks = Communicator(MPI_COMM_SELF)) {
  std::optional<Evolution> result;
  const std::string failure =
      failure_of([&] { result = evolve(box(dimensions), named(row.name) + settings, ranks); });
  if (!result) {
    EXPECT_THAT(failure, AllOf(HasSubstr("status 2"), HasSubstr(row.name), HasSubstr("Use ")));
  }
  return result;
}

/// Calls `check(row, dimensions)` for all that the catalogue offers.
template <class Check>
void for_each_scheme(Check&& check) {
  for (const SchemeInfo& row : built_in_schemes()) {
    for (const int dimensions : row.dimensions) {
      SCOPED_TRACE(fmt::format("{} in {}D", row.name, dimensions));
      EXPECT_EQ(failure_of([&] { check(row, dimensions); }), "no error");
    }
  }
}

TEST(Catalogue, TheDefaultComesFirst) { EXPECT_EQ(parabolic_schemes().front().name, "tr-bdf2"); }

TEST(Catalogue, EverySchemeHasItsOrderWithASourceAndMovingData) {
  for_each_scheme([](const SchemeInfo& row, int dimensions) {
    const auto run = [&](int steps) {
      const Settings time{"grid.cells=6", fmt::format("time.steps={}", steps),
                          fmt::format("time.dt=0.08/{}", steps)};
      return evolve(box(dimensions), named(row.name) + time);
    };
    // The grid's error cancels in the differences.
    const Evolution coarse = run(16);
    const Evolution middle = run(32);
    const Evolution fine = run(64);
    if (distance(middle, fine) > 1e-12) {
      EXPECT_GT(std::log2(distance(coarse, middle) / distance(middle, fine)), row.order - 0.15);
    }
    // The solution changes by about 0.5.
    EXPECT_LT(fine.errors.at("u").l2, 0.01);
  });
}

/// A problem, and the schemes whose pages in the manual say that they refuse it.
struct HarderProblem {
  Settings settings;
  Names refusers;
  Names refusers_in_2d{};

  bool is_refused_by(const std::string& name, int dimensions) const {
    const Names all = dimensions == 2 ? joined(refusers, refusers_in_2d) : refusers;
    return std::ranges::count(all, name) > 0;
  }
};

std::vector<HarderProblem> harder_problems() {
  const Names narrow{"lees", "douglas", "hermite", "keller-box", "adi-compact", "precise-exact"};
  return {{{"equation.diffusivity=0.1*(1 + x + t)", "equation.capacity=2 + x*t"},
           {"douglas", "hermite", "adi-compact", "precise-exact"}},
          {{"equation.diffusivity=0.05*u", "equation.source=-u^2", "equation.capacity=1 + u/4"},
           narrow},
          {{R"(boundary.x={type = "robin", coefficient = "1 + t", value = "exact"})"},
           {"adi-compact", "precise-exact"}},
          {{"equation.diffusivity=0", "equation.source=-u"}, narrow},
          {{R"(grid.x={range = [0, 1], map = "s*(3 + s)/4"})", "grid.centering=cell"},
           {"douglas", "hermite", "keller-box", "adi-compact"},
           {"adi-predictor-corrector"}},
          {{R"(equation.fields=["u", "v"])", "exact.v=2 + x*t",
            R"(equation.source=["v*u", "-u_x"])", R"(equation.diffusivity=["0.05*v", 0.1])"},
           narrow}};
}

TEST(Catalogue, EverySchemeSolvesTheHarderProblemsThatItDoesNotDisclaim) {
  for_each_scheme([&](const SchemeInfo& row, int dimensions) {
    if (dimensions == 3) return;
    for (const HarderProblem& problem : harder_problems()) {
      SCOPED_TRACE(problem.settings.front());
      // The solution changes by 0.1 and more in these steps.
      const auto run =
          attempt(row, dimensions, problem.settings + Settings{"time.dt=0.001", "time.steps=16"});
      EXPECT_EQ(!run, problem.is_refused_by(row.name, dimensions));
      if (run) {
        EXPECT_LT(run->errors.at("u").l2, 3e-3);
      }
    }
  });
}

TEST(Catalogue, OtherDimensionsAreRefused) {
  for (const SchemeInfo& row : built_in_schemes()) {
    for (int dimensions = 1; dimensions <= 3; ++dimensions) {
      if (std::ranges::count(row.dimensions, dimensions) > 0) continue;
      EXPECT_FALSE(attempt(row, dimensions, {})) << row.name;
    }
  }
}

TEST(Catalogue, NoTwoSchemesGiveTheSameNumbers) {
  const std::vector<std::pair<int, Settings>> problems{
      {1, {}},
      {1, {"equation.source=-u^2"}},
      {2, {}},
      {2, {"equation.diffusivity=0.1*(1 + x*y + t)", "equation.source=-u"}},
      {3, {}}};
  std::map<std::string, std::vector<std::optional<Evolution>>> runs;
  for (const SchemeInfo& row : built_in_schemes()) {
    // At theta = 1/2 some families meet a scheme that has its own name.
    Settings options{"time.dt=0.01", "exact.u=sin(3*shape + 5*t)"};
    if (has_option(row, "theta")) options.emplace_back("scheme.theta=0.7");
    for (const auto& [dimensions, problem] : problems) {
      runs[row.name].push_back(attempt(row, dimensions, options + problem));
    }
  }
  for (const SchemeInfo& first : built_in_schemes()) {
    for (const SchemeInfo& second : built_in_schemes()) {
      const bool share_a_dimension =
          std::ranges::find_first_of(first.dimensions, second.dimensions) != first.dimensions.end();
      if (first.name >= second.name || !share_a_dimension) continue;
      // Douglas derived the same equations for the problems with a constant capacity.
      if (first.name == "douglas" && second.name == "hermite") continue;
      double largest = 0;
      for (std::size_t n = 0; n < problems.size(); ++n) {
        const std::optional<Evolution>& one = runs[first.name][n];
        const std::optional<Evolution>& other = runs[second.name][n];
        if (one && other) largest = std::max(largest, distance(*one, *other));
      }
      EXPECT_GT(largest, 1e-9) << first.name << " and " << second.name;
    }
  }
}

TEST(Catalogue, InsulatedSidesKeepTheHeat) {
  // In these, the two points of a face take its flux at different times.
  const Names leaky{"saulyev", "hopscotch"};
  for_each_scheme([&](const SchemeInfo& row, int dimensions) {
    if (std::ranges::count(leaky, row.name) > 0) return;
    const auto run = attempt(
        row, dimensions,
        {"equation.manufactured=false", "boundary.all=neumann", "initial.u=2 + cos(pi*x)*shape"});
    EXPECT_EQ(!run, row.name == "adi-compact");  // which takes no Neumann side
    if (run) {
      EXPECT_NEAR(run->survey.totals[0], run->initial_totals[0], 1e-13);
    }
  });
}

TEST(CatalogueOnRanks, TheRanksDoNotChangeTheAnswer) {
  for_each_scheme([](const SchemeInfo& row, int dimensions) {
    const Settings settings{"grid.cells=12", "time.steps=4", "time.dt=0.001",
                            "exact.u=sin(3*shape + 5*t)"};
    if (dimensions == 3 && row.name == "precise-exact") return;  // dense: too slow for a test
    for (const int count : {2, 3}) {
      on_ranks(count, [&](const Communicator& ranks) {
        const Evolution shared = evolve(box(dimensions), named(row.name) + settings, ranks);
        if (ranks.rank() > 0) return;
        const Evolution alone = evolve(box(dimensions), named(row.name) + settings);
        const bool solves_lines = row.name.starts_with("adi") || row.name == "lod";
        const bool is_explicit = alone.solver.method.empty() && !solves_lines;
        EXPECT_LE(distance(shared, alone), is_explicit ? 0 : 1e-8) << count << " ranks";
      });
    }
  });
}

TEST(Reader, ManufacturesTheSourceOfEveryTerm) {
  const Settings system{
      R"(equation.fields=["u", "v"])",
      "exact.v=2 + sin(2*x - t)",
      R"(equation.capacity=["1 + v/4", 2])",
      R"(equation.diffusivity=["0.2*v", "0.3 + 0.1*u_x^2"])",
      R"(equation.flux=[["u*v/4", "v^2/8"]])",
      R"(equation.velocity=["0.3 + t"])",
      R"(equation.source=["0.05*v_xx - u", "u_x*v"])",
      R"(boundary.x_max={type = ["robin", "flux"], coefficient = 2, value = "exact"})",
      "time={end = 0.1, dt = \"dx/8\"}"};
  EXPECT_NEAR(observed_order(box(1), system, "u", 16), 2, 0.2);
  EXPECT_NEAR(observed_order(box(1), system, "v", 16), 2, 0.2);
}

TEST(Reader, RefusesWhatMakesNoSense) {
  const std::string two = R"(equation.fields=["u", "v"])";
  const std::vector<std::pair<Settings, std::string>> refusals{
      {{R"(equation.fields=["u", "u"])"}, "twice"},
      {{R"(equation.fields=["u", "u_x"])"}, "cannot name a field"},
      {{R"(equation.fields=["corners"])"}, "cannot name a field"},
      {{R"(equation.fields=["a/b"])"}, "use letters"},
      {{"equation.fields=[]"}, "a list of 1 to"},
      {{"parameters.u_x=1"}, "would shadow"},
      {{"equation.capacity=0"}, "must be positive"},
      {{"equation.reaction=1"}, "no effect"},
      {{R"(equation.flux=["u_x", 0])"}, "may depend only on"},
      {{R"(equation.velocity=["u", 0])"}, "may depend only on"},
      {{"equation.source=u_xx"}, "unknown variable"},
      {{two, "equation.source=v"}, "give v in [exact]"},
      {{two, "equation.source=[1, 2, 3]"}, "one per field"},
      {{two, R"(equation.flux=["u", "v"])"}, "one per field"},
      {{two, "equation.manufactured=false", "boundary.all=0"}, "initial state needs v"},
      {{R"(boundary.x=[{type = "neumann", where = "y < t"}, 0])"}, "cannot move"},
      {{"scheme.theta=1"}, "no effect"},
      {{"scheme.convection=modified-central"}, "Use \"explicit\""},
      {{"scheme.name=explicit", "solver.tolerance=1e-6"}, "no effect"}};
  for (const auto& [settings, reason] : refusals) {
    EXPECT_THAT(failure_of_run(box(2), settings), AllOf(HasSubstr("status 2"), HasSubstr(reason)));
  }
}

TEST(Reader, AnotherSchemeDropsTheOptionsThatItLacks) {
  const std::string theta = "\n[scheme]\nname = 'theta'\ntheta = 1\n[solver]\nmethod = 'cg'";
  EXPECT_EQ(evolve(box(2) + theta, {"scheme.name=explicit"}).fields,
            evolve(box(2), {"scheme.name=explicit"}).fields);
}

}  // namespace
}  // namespace courant::test::catalogue_test
