#include "study/convergence/levels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "run/planning/memory.hpp"
#include "study/convergence/calculations.hpp"

namespace courant {
namespace {

/// The last level of a 1D case in time then costs a trillion times the first.
constexpr int most_levels = 21;
/// A list of nodes is part of the case's text, whose size is limited.
constexpr Index most_bisected_cells = 1 << 17;
/// Of a level's size: the values gathered for one field, and the messages that bring them.
constexpr double transfer_arrays = 3;

void check_options(const Case& setup, const StudyOptions& options) {
  const Problem& problem = setup.problem;
  const bool has_exact =
      std::ranges::any_of(problem.exact, [](const auto& exact) { return exact.has_value(); });
  const int least = has_exact ? 2 : 3;
  if (options.levels < least || options.levels > most_levels) {
    throw bad_input(fmt::format("--levels must be from {} to {} for a case {} [exact], not {}",
                                least, most_levels, has_exact ? "with" : "without",
                                options.levels));
  }
  if (options.refine != Refinement::time) return;
  if (problem.is_steady()) {
    throw bad_input(
        fmt::format("{}: --refine time needs a time step, and the equation {} is steady",
                    setup.file, in_quotes(problem.equation)));
  }
  if (!setup.time.end && !setup.time.steps) {
    throw bad_input(setup.file + ": --refine time needs time.end, to compare the levels there");
  }
  if (setup.time.tolerance) {
    throw bad_input(setup.file +
                    ": --refine time needs time.dt, since this scheme adapts its steps");
  }
}

/// The levels take different numbers of steps, so a limit on these becomes one on the time.
std::optional<double> common_end(const Case& setup) {
  const TimeSettings& time = setup.time;
  if (!time.steps) return time.end;
  if (!time.dt || *time.steps == 0) {
    throw bad_input(setup.file +
                    ": time.steps does not say at what time the levels are to be compared.\n"
                    "  Give time.end in its place: --unset time.steps --set time.end=TIME");
  }
  const double end = *time.dt * static_cast<double>(*time.steps);
  return std::min(end, time.end.value_or(end));
}

/// The nodes of `axis` with each interval cut into `parts`, as a TOML list.
std::string split_intervals(const Axis& axis, Index parts) {
  if (axis.cells() * parts > most_bisected_cells) {
    throw bad_input(fmt::format("grid.{}.nodes can be bisected to at most {} intervals",
                                axis.name(), most_bisected_cells));
  }
  std::string list = "[";
  for (Index i = 0; i < axis.cells() * parts; ++i) {
    const double share = static_cast<double>(i % parts) / static_cast<double>(parts);
    list +=
        fmt::format("{:.16e},", std::lerp(axis.edge(i / parts), axis.edge(i / parts + 1), share));
  }
  return list + fmt::format("{:.16e}]", axis.max());
}

/// The case with `parts` cells along each axis for each of those of `coarsest`.
Case refine_grid(CaseSource source, const Case& coarsest, Index parts) {
  const Grid& grid = coarsest.problem.grid;
  std::string cells;
  for (int d = 0; d < grid.dimensions; ++d) {
    const Axis& axis = grid.axes[d];
    cells += fmt::format("{},", axis.cells() * parts);
    const std::string nodes = fmt::format("grid.{}.nodes", axis.name());
    if (coarsest.flattened.contains(nodes)) {
      source.overrides.set.push_back(nodes + '=' + split_intervals(axis, parts));
    }
  }
  source.overrides.set.push_back(fmt::format("grid.cells=[{}]", cells));
  return source.parse();
}

/// Beside a level's model, a study holds two solutions on the grid of the level before.
void require_study_memory(Case setup, Refinement refine, const Communicator& communicator) {
  Problem& problem = setup.problem;
  const double share = refine == Refinement::time ? 1 : std::exp2(-problem.grid.dimensions);
  problem.arrays += 2 * share * static_cast<double>(problem.fields.size()) + transfer_arrays;
  require_memory(setup, plan_run(setup, communicator.size()), communicator);
}

void schedule(StudyPlan& plan, std::optional<double> end) {
  const std::optional<double> finest_dt = plan.levels.back().time.dt;
  const bool follows_grid = finest_dt != plan.levels.front().time.dt;
  const double coarsest_max_dt = plan.levels.front().time.max_dt;
  const double finest_max_dt = plan.levels.back().time.max_dt;
  double factor = 1;
  for (Case& level : plan.levels) {
    TimeSettings& time = level.time;
    time.end = end;
    time.steps.reset();
    // A study writes no snapshots, and steps cut short for them would blur the order.
    level.output.every.reset();

    if (plan.refine == Refinement::space) {
      time.max_dt = finest_max_dt;
    } else if (finest_max_dt == coarsest_max_dt) {
      time.max_dt *= factor;
    }
    if (plan.refine == Refinement::space) {
      time.dt = finest_dt;
    } else if (time.dt && !follows_grid) {
      *time.dt *= factor;
    } else if (plan.refine == Refinement::time) {
      time.cfl *= factor;
    }
    factor /= 2;
  }
}

}  // namespace

StudyPlan plan_study(const CaseSource& source, const StudyOptions& options,
                     const Communicator& communicator) {
  const Case coarsest = source.parse();
  check_options(coarsest, options);
  const std::optional<double> end = common_end(coarsest);

  StudyPlan plan{options.refine, {}};
  for (int number = 0; number < options.levels; ++number) {
    at_level(number, [&] {
      const bool keeps_grid = number == 0 || options.refine == Refinement::time;
      plan.levels.push_back(keeps_grid ? coarsest
                                       : refine_grid(source, coarsest, Index{1} << number));
      require_study_memory(plan.levels.back(), options.refine, communicator);
    });
  }
  if (!coarsest.problem.is_steady()) schedule(plan, end);
  for (int number = 0; number < options.levels; ++number) {
    at_level(number, [&] { start_calculation(plan.levels[number], communicator); });
  }
  return plan;
}

void at_level(std::size_t number, const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    throw Error(error.status(), fmt::format("level {}: {}", number + 1, error.what()));
  }
}

}  // namespace courant
