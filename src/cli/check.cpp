#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/common_parameters.hpp"
#include "cli/printing.hpp"
#include "io/json.hpp"
#include "run/output/console.hpp"
#include "run/planning/petsc_indices.hpp"
#include "run/planning/plan.hpp"

namespace courant {
namespace {

/// The plan is in comments, so the whole is a case file.
std::string as_text(const Case& setup, int ranks, const RunPlan& plan) {
  const Grid& grid = setup.problem.grid;
  const std::vector<Names> rows{
      {"cells", format_cells(grid)},
      {"ranks", fmt::format("{}, as {}", ranks, format_shape(plan.ranks, grid.dimensions))},
      {"largest block", format_shape(plan.largest_block, grid.dimensions)},
      {"memory", fmt::format("{} of arrays, {} per rank", format_bytes(plan.bytes),
                             format_bytes(plan.bytes_per_rank))},
  };
  return setup.resolved + "\n# The case is valid.\n" + format_table(rows, "#   ");
}

Json as_json(const Case& setup, int ranks, const RunPlan& plan) {
  const Grid& grid = setup.problem.grid;
  Json report;
  report["equation"] = setup.problem.equation;
  report["scheme"] = setup.problem.scheme;
  report["ranks"] = ranks;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    report["cells"].push_back(grid.axes[axis].cells());
    report["rank_grid"].push_back(plan.ranks[axis]);
    report["largest_block"].push_back(plan.largest_block[axis]);
  }
  report["memory_bytes"] = plan.bytes;
  report["memory_bytes_per_rank"] = plan.bytes_per_rank;
  report["resolved"] = setup.resolved;
  return report;
}

ExitStatus execute_check(const Arguments& arguments, const Communicator& world) {
  const int ranks = arguments.count("--ranks").value_or(world.size());
  const Case setup = load_case(arguments, world);
  const RunPlan plan = plan_run(setup, ranks);
  print_once(world, arguments.has("--json") ? as_json(setup, ranks, plan).dump()
                                            : as_text(setup, ranks, plan));
  Console console(world, false);
  for (const std::string& warning : setup.problem.warnings) console.warn(warning);
  if (const auto warning = petsc_index_warning(setup, plan)) console.warn(*warning);
  return ExitStatus::finished;
}

}  // namespace

Command check_command() {
  return {"check", "Validate a case; print its settings, decomposition and memory",
          case_parameters({
              {"--ranks", Parameter::Kind::optional, "Plan for this many ranks", "N"},
              json_parameter(),
          }),
          execute_check};
}

}  // namespace courant
