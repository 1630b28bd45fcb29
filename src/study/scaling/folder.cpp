#include "study/scaling/folder.hpp"

#include <fmt/format.h>

#include <limits>

#include "io/json.hpp"
#include "run/output/data_paths.hpp"
#include "study/report_folder.hpp"

namespace courant {
namespace {

constexpr std::string_view scaling_plan_name = "scale-plan.json";
constexpr std::string_view scaling_base_name = "scale-base.toml";

Json scaling_options_json(const ScalingOptions& options) {
  return Json::Object{{"format", 1},
                      {"kind", scaling_name(options.kind)},
                      {"ranks", Json::Array(options.ranks.begin(), options.ranks.end())},
                      {"repeats", options.repeats},
                      {"cores", options.cores},
                      {"runs_by", options.is_submitted ? "slurm" : "launcher"}};
}

Json saved_scaling_plan(const OutputFolder& folder) {
  return Json::parse(folder.read(scaling_plan_name)).value_or(Json());
}

bool was_submitted(const Json& plan) { return plan.at("runs_by").text() == "slurm"; }

ScalingOptions read_scaling_options(const OutputFolder& folder) {
  const auto no_plan = [&] {
    return bad_input(fmt::format("{} holds no scaling study: {} is missing or damaged",
                                 folder.path().string(), scaling_plan_name));
  };
  const auto count = [&](const Json& value) {
    const double number = value.number().value_or(0);
    if (number < 1 || number > std::numeric_limits<int>::max()) throw no_plan();
    return static_cast<int>(number);
  };
  const Json json = saved_scaling_plan(folder);
  const auto* ranks = std::get_if<Json::Array>(&json.at("ranks").value());
  if (ranks == nullptr || ranks->empty()) throw no_plan();

  ScalingOptions options;
  if (json.at("kind").text() == scaling_name(ScalingKind::weak)) options.kind = ScalingKind::weak;
  for (const Json& value : *ranks) options.ranks.push_back(count(value));
  options.repeats = count(json.at("repeats"));
  options.cores = count(json.at("cores"));
  options.is_submitted = was_submitted(json);
  if (options.repeats > most_scaling_repeats) throw no_plan();
  return options;
}

/// The results that a study writes, relative to its folder.
Names scaling_results(const ScalingOptions& options) {
  Names names{std::string(file_names::scaling), std::string(file_names::scaling_table),
              std::string(file_names::scaling_picture)};
  for (const int ranks : options.ranks) {
    names.push_back(scaling_case("", ranks).string());
    for (int repeat = 1; repeat <= options.repeats; ++repeat) {
      names.push_back((scaling_run("", ranks, repeat) / file_names::summary).string());
    }
  }
  return names;
}

}  // namespace

Path scaling_case(const Path& folder, int ranks) {
  return folder / fmt::format("ranks-{}.toml", ranks);
}

Path scaling_run(const Path& folder, int ranks, int repeat) {
  return folder / fmt::format("ranks-{}-run-{}", ranks, repeat);
}

void save_scaling_plan(OutputFolder& folder, const ScalingPlan& plan, bool force) {
  if (!force && was_submitted(saved_scaling_plan(folder))) {
    throw bad_input(folder.path().string() +
                    " holds a study that was submitted to Slurm.\n  Read it with --collect, "
                    "replace it with --force, or choose another folder with -o.");
  }
  const Names results = scaling_results(plan.options);
  std::vector<std::string_view> companions(results.begin(), results.end());
  companions.push_back(scaling_base_name);
  claim_for_report(folder, force, scaling_plan_name, "ranks", companions);

  for (const std::string& name : results) folder.remove(name);
  folder.write(scaling_plan_name, scaling_options_json(plan.options).dump());
  folder.write(scaling_base_name, rebased_to(folder.path(), plan.base).resolved);
  for (const ScalingPoint& point : plan.points) {
    folder.write(scaling_case("", point.layout.ranks).string(),
                 rebased_to(folder.path(), point.setup).resolved);
  }
}

ScalingPlan load_scaling_plan(const OutputFolder& folder, const Communicator& communicator) {
  const ScalingOptions options = read_scaling_options(folder);
  return plan_scaling(load_source(folder / scaling_base_name, {}, communicator), options);
}

}  // namespace courant
