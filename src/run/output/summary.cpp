#include "run/output/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/shell.hpp"
#include "models/catalogue/traits.hpp"
#include "run/output/progress.hpp"
#include "run/output/settling.hpp"
#include "run/planning/memory.hpp"

namespace courant {
namespace {

constexpr int summary_format = 1;
constexpr std::array outcome_names{"finished", "stopped", "failed"};

const char* name_of(Outcome outcome) { return outcome_names[static_cast<std::size_t>(outcome)]; }

Json named(const Names& names, const std::vector<double>& values) {
  Json json;
  for (std::size_t i = 0; i < names.size(); ++i) json[names[i]] = values[i];
  return json;
}

std::string next_move(Outcome outcome, bool has_snapshots, const Path& folder) {
  if (!has_snapshots) return "output.enabled is false, so there is no snapshot or checkpoint";
  if (outcome == Outcome::stopped) return "to go on, run the case again with --resume";
  return "to draw them: courant plot " + shell_path(folder);
}

std::string counted(Index count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string solver_lines(const SolverTally& solver) {
  if (solver.method.empty()) return "";  // no step was taken
  std::string work = counted(solver.iterations, "iteration");
  if (solver.nonlinear_iterations > 0) {
    work += " in " + counted(solver.nonlinear_iterations, "nonlinear step");
  }
  return fmt::format("  solver: {}\n  {}, relative residual {:.1e}\n", solver.method, work,
                     solver.residual);
}

std::string eigenvalue_line(const std::vector<double>& eigenvalues) {
  constexpr std::size_t most_shown = 6;
  std::string line = "  eigenvalues:";
  for (std::size_t n = 0; n < std::min(eigenvalues.size(), most_shown); ++n) {
    line += fmt::format(" {:.9g}", eigenvalues[n]);
  }
  return line + (eigenvalues.size() > most_shown ? " ...\n" : "\n");
}

std::string vortex_lines(const std::vector<Vortex>& vortices) {
  constexpr std::size_t most_shown = 4;
  std::string lines;
  for (std::size_t n = 0; n < std::min(vortices.size(), most_shown); ++n) {
    const Vortex& vortex = vortices[n];
    lines += fmt::format("  vortex at ({:.5g}, {:.5g}): psi {:.6g}, omega {:.6g}\n", vortex.x,
                         vortex.y, vortex.psi, vortex.omega);
  }
  if (vortices.size() <= most_shown) return lines;
  return lines + fmt::format("  and {} more in summary.json\n", vortices.size() - most_shown);
}

}  // namespace

Summary::Summary(const Calculation& calculation, Outcome outcome, const Costs& costs,
                 Findings findings)
    : calculation_(calculation), outcome_(outcome), findings_(std::move(findings)), costs_(costs) {
  combine_costs();
  if (findings_.steps_taken > 0) {
    updates_per_second_ = calculation.block().grid().cell_count() *
                          static_cast<double>(findings_.steps_taken) / costs_.solve_seconds;
  }
  if (outcome == Outcome::failed) return;
  errors_ = calculation.errors();
  eigenvalues_ = calculation.eigenvalues();
  vortices_ = calculation.model().vortices();
}

void Summary::combine_costs() {
  peak_bytes_ = peak_bytes_per_rank_ = peak_memory_bytes();
  Reduction reduction;
  reduction.sum(peak_bytes_);
  reduction.max(peak_bytes_per_rank_);
  for (double* cost : {&costs_.wall_seconds, &costs_.setup_seconds, &costs_.solve_seconds,
                       &costs_.output_seconds, &costs_.halo_seconds, &costs_.reduce_seconds,
                       &costs_.messages, &costs_.bytes, &costs_.reductions}) {
    reduction.max(*cost);
  }
  reduction.run(calculation_.block().communicator());
}

Json Summary::json() const {
  const Problem& problem = calculation_.setup().problem;
  Json json;
  json["format"] = summary_format;
  json["version"] = COURANT_VERSION;
  json["status"] = name_of(outcome_);
  json["equation"] = problem.equation;
  json["scheme"] = problem.scheme;
  for (int axis = 0; axis < problem.grid.dimensions; ++axis) {
    json["cells"].push_back(problem.grid.axes[axis].cells());
  }
  json["ranks"] = calculation_.block().communicator().size();
  json["steps"] = calculation_.steps();
  json["time"] = calculation_.time();
  json["wall_seconds"] = costs_.wall_seconds;
  json["timings"] = named({"setup", "solve", "output", "halo", "reduce"},
                          {costs_.setup_seconds, costs_.solve_seconds, costs_.output_seconds,
                           costs_.halo_seconds, costs_.reduce_seconds});
  json["cell_updates_per_second"] = updates_per_second_;
  json["peak_memory_bytes"] = static_cast<Index>(peak_bytes_);
  json["peak_memory_bytes_per_rank"] = static_cast<Index>(peak_bytes_per_rank_);
  const auto steps = static_cast<double>(std::max<Index>(findings_.steps_taken, 1));
  json["communication"] =
      named({"messages_per_step", "bytes_per_step", "reductions_per_step"},
            {costs_.messages / steps, costs_.bytes / steps, costs_.reductions / steps});
  add_results(json);
  for (const auto& [name, sum] : findings_.checksums) {
    json["checksums"][name] = static_cast<Index>(sum);
  }
  return json;
}

void Summary::add_results(Json& json) const {
  const Problem& problem = calculation_.setup().problem;
  for (std::size_t field = 0; field < errors_.size(); ++field) {
    if (const auto& error = errors_[field]) {
      json["errors"][problem.fields[field]] =
          named({"l1", "l2", "linf"}, {error->l1, error->l2, error->linf});
    }
  }
  const auto add_totals = [&](std::string_view when, const std::vector<double>& totals) {
    if (!totals.empty()) json["totals"][when] = named(problem.totals, totals);
  };
  add_totals("initial", findings_.initial_totals);
  add_totals("final", calculation_.survey().totals);
  if (const auto solver = calculation_.solver()) {
    json["solver"] = Json::Object{{"method", solver->method},
                                  {"iterations", solver->iterations},
                                  {"residual", solver->residual},
                                  {"nonlinear_iterations", solver->nonlinear_iterations}};
  }
  if (const auto settling = settling_of(calculation_)) {
    json["steady"] =
        Json::Object{{"reached", settling->is_reached}, {"residual", settling->residual}};
  }
  if (problem.counts_repairs) json["repairs"] = static_cast<Index>(findings_.repairs);
  for (const double eigenvalue : eigenvalues_) json["eigenvalues"].push_back(eigenvalue);
  if (is_incompressible_flow(problem) && outcome_ != Outcome::failed) {
    json["vortices"] = Json::Array{};
  }
  for (const Vortex& vortex : vortices_) {
    json["vortices"].push_back(
        named({"x", "y", "psi", "omega"}, {vortex.x, vortex.y, vortex.psi, vortex.omega}));
  }
}

std::string Summary::headline() const {
  const std::string duration = format_duration(costs_.wall_seconds);
  if (calculation_.setup().problem.is_steady()) {
    return fmt::format("{} after {}\n", name_of(outcome_), duration);
  }
  return fmt::format("{} at {} after {}, {}\n", name_of(outcome_),
                     describe_moment(calculation_.steps(), calculation_.time()), duration,
                     format_speed(updates_per_second_));
}

std::string Summary::text(const Path& folder) const {
  const Case& setup = calculation_.setup();
  std::string text = headline();
  if (const auto solver = calculation_.solver()) text += solver_lines(*solver);
  if (const auto settling = settling_of(calculation_)) {
    text += fmt::format("  steady state {}: residual {:.2e}\n",
                        settling->is_reached ? "reached" : "not reached", settling->residual);
  }
  if (!eigenvalues_.empty()) text += eigenvalue_line(eigenvalues_);
  text += vortex_lines(vortices_);
  for (std::size_t field = 0; field < errors_.size(); ++field) {
    if (const auto& error = errors_[field]) {
      text += fmt::format("  error in {:<4} l1 {:.3e}  l2 {:.3e}  linf {:.3e}\n",
                          setup.problem.fields[field] + ':', error->l1, error->l2, error->linf);
    }
  }
  if (findings_.repairs > 0) {
    text += fmt::format("  {} cells were redone at first order\n", findings_.repairs);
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

std::map<std::string, double> recorded_checksums(std::string_view summary) {
  const Json json = Json::parse(summary).value_or(Json());
  std::map<std::string, double> checksums;
  if (const auto* members = std::get_if<Json::Object>(&json.at("checksums").value())) {
    for (const auto& [name, sum] : *members) checksums[name] = sum.number().value_or(0);
  }
  return checksums;
}

}  // namespace courant
