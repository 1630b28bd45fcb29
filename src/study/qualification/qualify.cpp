#include "study/qualification/qualify.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/sampler.hpp"
#include "models/catalogue/catalogue.hpp"
#include "run/simulation.hpp"
#include "study/or_null.hpp"
#include "study/qualification/trials.hpp"

namespace courant {
namespace {

/// When the cells double, an error must fall to this share of itself.
constexpr double required_fall = 0.75;
/// A step in a rarefaction is no jump unless it is this many times the exact solution's.
constexpr double least_jump = 3;
/// A run that needs more steps than this per cell along x has stalled.
constexpr Index most_steps_per_cell = 200;

void require_scheme_keys(const Names& settings) {
  for (const std::string& setting : settings) {
    const std::string key = setting.substr(0, setting.find_first_of("= "));
    if (key == "scheme" || key.starts_with("scheme.") || key == "time.cfl") continue;
    throw bad_input(
        fmt::format("--set {}: the qualification cases are fixed; only keys of [scheme] and "
                    "time.cfl can be set",
                    in_quotes(key)));
  }
}

Case parse_trial(const Trial& trial, const std::string& cells, const Names& settings) {
  return parse_case(trial.text, trial.name, {joined(settings, {"grid.cells=" + cells}), {}});
}

LineProfile middle_row(const Simulation& run, const std::string& name) {
  const Problem& problem = run.setup().problem;
  const auto field = std::ranges::find(problem.fields, name) - problem.fields.begin();
  const Index j = run.block().count()[1] / 2;
  const Box row = run.block().box().with(1, j, j + 1);
  Sampler exact({problem.exact[field].value()}, Lattice(run.block(), row));
  exact.set_time(run.time());
  exact.evaluate(j, 0);
  LineProfile profile{std::vector<double>(row.size()),
                      {exact.values(0), exact.values(0) + row.size()}};
  run.model().read(field, row, profile.computed.data());
  return profile;
}

double ripple_of(const Simulation& run) {
  const Box box = run.block().box();
  std::vector<double> column(box.count(1));
  double ripple = 0;
  for (Index i = 0; i < box.count(0); ++i) {
    run.model().read(0, box.with(0, i, i + 1), column.data());
    ripple = std::max(ripple, std::ranges::max(column) - std::ranges::min(column));
  }
  return ripple;
}

/// Throws a numerical failure if it breaks down.
TrialRun run_trial(Case setup) {
  Simulation run(std::move(setup), Communicator(MPI_COMM_SELF));
  const Index cells = run.block().count()[0];
  for (run.start(); !run.finished(); run.step()) {
    if (run.steps() < most_steps_per_cell * cells) continue;
    throw numerical_failure(fmt::format("{}: the steps have shrunk to {:.2g}",
                                        describe_moment(run.steps(), run.time()), run.dt()));
  }
  return {.cells = cells,
          .l1 = run.errors()[0].value().l1,
          .repairs = run.repairs(),
          .ripple = ripple_of(run),
          .positions = Lattice(run.block(), run.block().box()).positions[0],
          .density = middle_row(run, "rho"),
          .shock = measure_shock(middle_row(run, "p"))};
}

/// Why two runs fail to converge to the exact solution; empty if they do converge.
std::string convergence_fault(const TrialRun& coarse, const TrialRun& fine) {
  // The exact steps halve with the cells, so a jump that stays doubles in their terms.
  const double step = relative_step_in_fan(fine.density);
  if (step > least_jump && step / 2 > required_fall * relative_step_in_fan(coarse.density)) {
    return fmt::format("expansion shock: a jump of {:.0f} exact steps is left in the rarefaction",
                       step);
  }
  if (fine.l1 <= required_fall * coarse.l1) return {};
  return fmt::format("no convergence: the error goes from {:.2e} to {:.2e} when the cells double",
                     coarse.l1, fine.l1);
}

/// Empty if the trial is passed. `run` is that on its own grid.
std::string fault_of(const Trial& trial, const TrialRun& run, const Names& settings) {
  if (trial.most_ripple && run.ripple > *trial.most_ripple) {
    return fmt::format("instability: the perturbation grows to {:.2g}, beyond {:g}", run.ripple,
                       *trial.most_ripple);
  }
  if (trial.most_error) {
    if (run.l1 < *trial.most_error) return {};
    return fmt::format("large error: it is not below {:g}", *trial.most_error);
  }
  const TrialRun other = run_trial(parse_trial(trial, trial.other_cells, settings));
  return other.cells > run.cells ? convergence_fault(run, other) : convergence_fault(other, run);
}

Verdict judge_trial(const Trial& trial, const Names& settings) {
  Verdict verdict{trial.name, false, {}, {}};
  try {
    verdict.run = run_trial(parse_trial(trial, trial.cells, settings));
    verdict.reason = fault_of(trial, *verdict.run, settings);
  } catch (const Error& error) {
    if (error.status() != ExitStatus::numerical_failure) throw;
    const std::string_view message = error.what();
    verdict.reason = fmt::format("breakdown{}: {}", verdict.run ? " on the second grid" : "",
                                 message.substr(0, message.find('\n')));
  }
  verdict.passed = verdict.reason.empty();
  return verdict;
}

Json verdict_json(const Verdict& verdict, bool with_profiles) {
  const std::optional<TrialRun>& run = verdict.run;
  Json json;
  json["name"] = verdict.name;
  json["passed"] = or_null(verdict.passed);
  json["l1"] = run ? Json(run->l1) : Json();
  json["reason"] = verdict.reason;
  if (!run) return json;
  json["shock_width"] = or_null(run->shock.width);
  json["overshoot"] = run->shock.overshoot;
  json["repairs"] = static_cast<Index>(run->repairs);
  if (!with_profiles) return json;
  json["x"] = Json::Array(run->positions.begin(), run->positions.end());
  json["rho"] = Json::Array(run->density.computed.begin(), run->density.computed.end());
  json["exact"] = Json::Array(run->density.exact.begin(), run->density.exact.end());
  return json;
}

}  // namespace

bool Qualification::passed() const {
  return std::ranges::all_of(verdicts,
                             [](const Verdict& verdict) { return verdict.passed.value_or(true); });
}

Qualification qualify(const Names& settings) {
  require_scheme_keys(settings);
  const std::vector<Trial> trials = gas_trials();
  const std::string name = parse_trial(trials[0], trials[0].cells, settings).problem.scheme;
  const std::vector<SchemeInfo> schemes = find_equation("euler").schemes();
  const SchemeInfo& scheme = *std::ranges::find(schemes, name, &SchemeInfo::name);

  Qualification qualification{name, {}};
  for (const std::string& setting : settings) {
    if (!setting.starts_with("scheme.name")) qualification.scheme += ", " + setting;
  }
  for (const Trial& trial : trials) {
    const bool suits = std::ranges::count(scheme.dimensions, trial.dimensions) > 0;
    qualification.verdicts.push_back(
        suits ? judge_trial(trial, settings)
              : Verdict{trial.name, {}, fmt::format("skipped: {} is only for 1D", name), {}});
  }
  return qualification;
}

Json qualification_json(const Qualification& qualification, bool with_profiles) {
  Json json;
  json["format"] = 1;
  json["scheme"] = qualification.scheme;
  json["passed"] = qualification.passed();
  for (const Verdict& verdict : qualification.verdicts) {
    json["cases"].push_back(verdict_json(verdict, with_profiles));
  }
  return json;
}

}  // namespace courant
