#pragma once

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "run/simulation.hpp"
#include "run/steady_solve.hpp"

namespace courant::test {

/// Overrides, as `--set` takes them.
using Settings = std::vector<std::string>;

inline Settings operator+(Settings first, const Settings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// A solved case, whole on every rank.
struct Solution {
  double at(const std::string& field, const Index3& point) const {
    return fields.at(field)[point[0] + points[0] * (point[1] + points[1] * point[2])];
  }
  Box box() const { return {{0, 0, 0}, points}; }

  Index3 points{};
  std::map<std::string, std::vector<double>> fields;
  std::map<std::string, ErrorNorms> errors;
  Survey survey;
  SolverTally solver;
  std::vector<std::string> warnings;
};

/// Every rank's values of a field, in one array.
inline std::vector<double> gather_field(const Model& model, const Block& block, std::size_t field) {
  std::vector<double> mine(block.box().size());
  model.read(field, block.box(), mine.data());
  const Index3 points = block.grid().points();
  std::vector<double> whole(points[0] * points[1] * points[2]);
  auto value = mine.begin();
  for_each_point(block.box(), [&](const Index3& local) {
    const auto [i, j, k] = block.global(local);
    whole[i + points[0] * (j + points[1] * k)] = *value++;
  });
  block.communicator().reduce(whole, {});
  return whole;
}

/// Runs `calculation` to its end.
inline Solution finish(Calculation& calculation) {
  calculation.start();
  calculation.run_to_end();
  const Block& block = calculation.block();
  const Names& fields = calculation.setup().problem.fields;
  const FieldErrors errors = calculation.errors();
  Solution solution{block.grid().points(),
                    {},
                    {},
                    calculation.survey(),
                    calculation.solver().value_or(SolverTally{}),
                    calculation.take_warnings()};
  for (std::size_t field = 0; field < fields.size(); ++field) {
    solution.fields[fields[field]] = gather_field(calculation.model(), block, field);
    if (errors[field]) solution.errors[fields[field]] = *errors[field];
  }
  return solution;
}

struct SteadyState : Solution {
  std::vector<double> eigenvalues;
};

/// Solves a steady case.
inline SteadyState solve(const std::string& text, const Settings& settings = {},
                         const Communicator& ranks = Communicator(MPI_COMM_SELF)) {
  SteadySolve run(parse_case(text, "test.toml", {settings, {}}), ranks);
  return {finish(run), run.model().eigenvalues()};
}

struct Evolution : Solution {
  std::vector<double> initial_totals;
  double repairs = 0;
  Index steps = 0;
};

/// Runs a case in time to its end.
inline Evolution evolve(const std::string& text, const Settings& settings = {},
                        const Communicator& ranks = Communicator(MPI_COMM_SELF)) {
  Simulation run(parse_case(text, "test.toml", {settings, {}}), ranks);
  return {finish(run), run.tally().initial_totals, run.repairs(), run.steps()};
}

/// The order of the error of `field`, from `cells` to twice as many along each axis.
inline double observed_order(const std::string& text, const Settings& settings,
                             const std::string& field, int cells,
                             double ErrorNorms::*norm = &ErrorNorms::l1) {
  const auto error = [&](int count) {
    const Settings grid{fmt::format("grid.cells={}", count)};
    return evolve(text, settings + grid).errors.at(field).*norm;
  };
  return std::log2(error(cells) / error(2 * cells));
}

/// The status and message of the Error that `work` throws; "no error" if it does not.
template <class Work>
std::string failure_of(Work&& work) {
  try {
    work();
  } catch (const Error& error) {
    return fmt::format("status {}: {}", static_cast<int>(error.status()), error.what());
  }
  return "no error";
}

}  // namespace courant::test
