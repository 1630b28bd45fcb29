#include "run/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "run/memory.hpp"
#include "run/progress.hpp"

namespace courant {
namespace {

constexpr int summary_format = 1;
constexpr std::array outcome_names{"finished", "stopped", "failed"};

const char* name_of(Outcome outcome) { return outcome_names[static_cast<std::size_t>(outcome)]; }

Timings slowest(const Timings& own, const Communicator& communicator) {
  std::array seconds{own.wall, own.setup, own.solve, own.output, own.halo, own.reduce};
  communicator.reduce({}, seconds);
  return {seconds[0], seconds[1], seconds[2], seconds[3], seconds[4], seconds[5]};
}

Json named(const Names& names, const std::vector<double>& values) {
  Json json;
  for (std::size_t i = 0; i < names.size(); ++i) json[names[i]] = values[i];
  return json;
}

/// `path` as one argument of a shell command.
std::string shell_argument(const Path& path) {
  std::string text = path.string().starts_with('-') ? "./" + path.string() : path.string();
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '/' || c == '.' || c == '_' || c == '-';
  };
  if (std::ranges::all_of(text, is_plain)) return text;
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

std::string next_move(Outcome outcome, bool has_snapshots, const Path& folder) {
  if (!has_snapshots) return "output.enabled is false, so there is no snapshot or checkpoint";
  if (outcome == Outcome::stopped) return "to go on, run the case again with --resume";
  return "to draw them: courant plot " + shell_argument(folder);
}

}  // namespace

Summary::Summary(const Simulation& simulation, Outcome outcome, const Timings& timings,
                 Index steps_taken)
    : simulation_(simulation),
      outcome_(outcome),
      timings_(slowest(timings, simulation.block().communicator())),
      peak_bytes_(simulation.block().communicator().sum(peak_memory_bytes())) {
  if (steps_taken > 0) {
    updates_per_second_ =
        simulation.block().grid().cell_count() * static_cast<double>(steps_taken) / timings_.solve;
  }
  if (outcome != Outcome::failed) errors_ = simulation.errors();
}

Json Summary::json() const {
  const Problem& problem = simulation_.setup().problem;
  Json json;
  json["format"] = summary_format;
  json["version"] = COURANT_VERSION;
  json["status"] = name_of(outcome_);
  json["equation"] = problem.equation;
  json["scheme"] = problem.scheme;
  for (int axis = 0; axis < problem.grid.dimensions; ++axis) {
    json["cells"].push_back(problem.grid.axes[axis].cells());
  }
  json["ranks"] = simulation_.block().communicator().size();
  json["steps"] = simulation_.steps();
  json["time"] = simulation_.time();
  json["wall_seconds"] = timings_.wall;
  json["timings"] =
      named({"setup", "solve", "output", "halo", "reduce"},
            {timings_.setup, timings_.solve, timings_.output, timings_.halo, timings_.reduce});
  json["cell_updates_per_second"] = updates_per_second_;
  json["peak_memory_bytes"] = static_cast<Index>(peak_bytes_);
  for (std::size_t field = 0; field < errors_.size(); ++field) {
    if (const auto& error = errors_[field]) {
      json["errors"][problem.fields[field]] =
          named({"l1", "l2", "linf"}, {error->l1, error->l2, error->linf});
    }
  }
  if (!problem.totals.empty()) {
    json["totals"]["initial"] = named(problem.totals, simulation_.tally().initial_totals);
    json["totals"]["final"] = named(problem.totals, simulation_.survey().totals);
  }
  if (problem.counts_repairs) json["repairs"] = static_cast<Index>(simulation_.repairs());
  return json;
}

std::string Summary::text(const Path& folder) const {
  const Case& setup = simulation_.setup();
  std::string text = fmt::format("{} at {} after {}, {}\n", name_of(outcome_),
                                 describe_moment(simulation_.steps(), simulation_.time()),
                                 format_duration(timings_.wall), format_speed(updates_per_second_));
  for (std::size_t field = 0; field < errors_.size(); ++field) {
    if (const auto& error = errors_[field]) {
      text += fmt::format("  error in {:<4} l1 {:.3e}  l2 {:.3e}  linf {:.3e}\n",
                          setup.problem.fields[field] + ':', error->l1, error->l2, error->linf);
    }
  }
  if (simulation_.repairs() > 0) {
    text += fmt::format("  {} cells were redone at first order\n", simulation_.repairs());
  }
  return text + fmt::format("results are in {}; {}", folder.string(),
                            next_move(outcome_, setup.output.enabled, folder));
}

std::optional<Outcome> recorded_outcome(std::string_view summary) {
  const std::optional<std::string> status =
      Json::parse(summary).value_or(Json()).at("status").text();
  for (const Outcome outcome : {Outcome::finished, Outcome::stopped, Outcome::failed}) {
    if (status == name_of(outcome)) return outcome;
  }
  return std::nullopt;
}

}  // namespace courant
