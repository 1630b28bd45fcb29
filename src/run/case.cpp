#include "run/case.hpp"

#include <fmt/format.h>

#include "input/averaging/narrow_features.hpp"
#include "input/grid_input.hpp"
#include "models/catalogue/catalogue.hpp"
#include "run/output/data_paths.hpp"
#include "run/sampling/probes.hpp"

namespace courant {

Case parse_case(std::string_view bytes, const std::string& file_name, const Overrides& overrides) {
  Document document(bytes, file_name, overrides);
  const Entry root = document.root();
  CaseData data(root.table("data"), Path(file_name).parent_path());
  Scope scope(root.table("parameters"), &data);

  Case setup;
  setup.source = {std::string(bytes), file_name, overrides};
  setup.file = file_name;
  setup.name = std::filesystem::path(file_name).stem().string();
  if (const auto title = root.find("title")) setup.title = title->text();
  setup.problem = read_problem(root, scope);

  const Entry grid = root.table("grid");
  setup.ranks = read_rank_grid(grid, scope, setup.problem.grid);
  if (setup.ranks) setup.ranks_place = grid.require("ranks").place();

  const Entry output = root.table("output");
  setup.output = read_output_settings(output, setup.problem.fields);
  if (const auto probes = output.find("probes")) {
    setup.output.probes = read_probes(*probes, scope, setup.problem);
  }
  if (setup.problem.is_steady()) {
    const std::string reason = "on the steady equation " + in_quotes(setup.problem.equation);
    root.without_effect({"time"}, reason);
    output.without_effect({"every", "checkpoint_every"}, reason);
  } else {
    setup.time = read_time_settings(root.table("time"), scope, setup.problem);
    read_output_intervals(output, scope, setup.time, setup.output);
  }
  root.without_effect({"solver"}, fmt::format("on {} by {}, which solves no linear equations",
                                              setup.problem.equation, setup.problem.scheme));

  document.reject_unread();
  data.fit(
      {setup.problem.grid, !setup.problem.region, setup.time.end, setup.time.must_reach_end()});
  setup.data = data.used();
  Problem& problem = setup.problem;
  problem.warnings = joined(problem.warnings, data.warnings());
  const auto end_time =
      problem.is_steady() ? std::nullopt : std::optional(setup.time.end.value_or(0));
  problem.warnings =
      joined(joined(problem.warnings, scope.unused_parameter_warnings(document.known_keys())),
             narrow_feature_warnings(scope, problem.grid, end_time));
  setup.resolved = document.resolved();
  setup.flattened = document.flattened();
  record_data_paths(data, setup);
  return setup;
}

Case CaseSource::parse() const { return parse_case(bytes, file, overrides); }

CaseSource load_source(const std::filesystem::path& path, const Overrides& overrides,
                       const Communicator& communicator) {
  std::string bytes;
  communicator.on_root([&] { bytes = read_case_file(path); });
  communicator.broadcast(bytes);
  return {bytes, path.string(), overrides};
}

}  // namespace courant
