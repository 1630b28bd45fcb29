#include "cli/analyze_text.hpp"

#include <fmt/format.h>

#include <cmath>

#include "cli/printing.hpp"

namespace courant {
namespace {

std::string listed_numbers(const Position& values, int count) {
  std::string text;
  for (int d = 0; d < count; ++d) text += fmt::format("{}{:.4g}", d == 0 ? "" : ", ", values[d]);
  return text;
}

std::string stability_words(const Stability& stability) {
  if (stability.is_defective) return "NO: a repeated root of modulus 1 grows steadily";
  if (!stability.is_stable) return "NO";
  if (stability.own_growth <= 1 + 1e-6) return "yes";
  return fmt::format("yes; the equation itself grows by {:.6g} a step", stability.own_growth);
}

std::string limit_words(const StepLimits& limits, double dt) {
  if (limits.dt_limit == 0.0) return "none";
  const std::string least = limits.dt_minimum ? fmt::format("{:.5g} <= ", *limits.dt_minimum) : "";
  if (!limits.dt_limit) return limits.dt_minimum ? least + "dt" : "all";
  return fmt::format("{}dt <= {:.5g}; this one is {:.3g} of that", least, *limits.dt_limit,
                     dt / *limits.dt_limit);
}

std::string order_words(const Accuracy& accuracy) {
  std::string text = accuracy.order ? std::to_string(*accuracy.order) : "no error to measure";
  Names parts;
  if (accuracy.order_in_time) parts.push_back(fmt::format("{} in time", *accuracy.order_in_time));
  if (accuracy.order_in_space) {
    parts.push_back(fmt::format("{} in space", *accuracy.order_in_space));
  }
  return parts.empty() ? text : fmt::format("{} ({})", text, join_words(parts, "and"));
}

std::string modified_equation_words(const Accuracy& accuracy) {
  if (!accuracy.modified_equation) {
    return "not given, nor the slow-down: the equation's coupling terms would be mixed in";
  }
  std::string terms;
  for (std::size_t n = 0; n < accuracy.modified_equation->size(); ++n) {
    const double factor = (*accuracy.modified_equation)[n];
    if (factor == 0) continue;
    const char* const sign = terms.empty() ? (factor < 0 ? "-" : "") : (factor < 0 ? " - " : " + ");
    terms += fmt::format("{}{:.4g} u_{}", sign, std::abs(factor), std::string(n + 2, 'x'));
  }
  return "u_t + ... = " + (terms.empty() ? "0, up to fourth derivatives" : terms);
}

std::string scheme_table(const SchemeAnalysis& analysis, double dt, int dimensions) {
  const Stability& stability = analysis.stability;
  std::vector<Names> rows{
      {"stable", stability_words(stability)},
      {"largest amplification", fmt::format("{:.6g}, at k h = {}", stability.max_amplification,
                                            listed_numbers(stability.worst_wave, dimensions))},
      {"stable steps", limit_words(analysis.limits, dt)}};
  if (analysis.is_monotone) rows.push_back({"monotone", *analysis.is_monotone ? "yes" : "no"});
  rows.push_back({"order", order_words(analysis.accuracy)});
  rows.push_back({"modified equation", modified_equation_words(analysis.accuracy)});
  if (const double pace = analysis.accuracy.slow_down.value_or(1); std::abs(pace - 1) > 1e-4) {
    rows.push_back({"smooth solutions", fmt::format("evolve at {:.4g} of the true rate", pace)});
  }
  return format_table(rows, "  ");
}

std::string frozen_point_table(const CaseAnalysis& analysis) {
  const Problem& problem = analysis.setup.problem;
  const WorstPoint& point = analysis.point;
  std::vector<Names> rows{{"frozen at", point.description.empty()
                                            ? "t = 0; all points are alike"
                                            : point.description + ", the worst point at t = 0"}};
  std::string state;
  for (std::size_t field = 0; field < problem.fields.size(); ++field) {
    if (field == problem.position_field) continue;
    state += fmt::format("{}{} = {:.4g}", state.empty() ? "" : ", ", problem.fields[field],
                         point.values[field]);
  }
  if (!point.description.empty()) rows.push_back({"state there", state});
  rows.push_back({"spacing", listed_numbers(point.spacing, problem.grid.dimensions)});
  const char* const origin = analysis.setup.time.tolerance ? ", a typical one: it adapts" : "";
  rows.push_back({"step", fmt::format("dt = {:.5g}{}", analysis.dt, origin)});
  return format_table(rows, "  ");
}

}  // namespace

std::string analysis_text(const CaseAnalysis& analysis) {
  const Problem& problem = analysis.setup.problem;
  const int dimensions = problem.grid.dimensions;
  std::string text =
      fmt::format("{} by {}, in {}D\n", problem.equation, problem.scheme, dimensions);
  if (analysis.solver) text += "\n" + analysis.solver->text();
  if (analysis.scheme) {
    text += frozen_point_table(analysis) + "\n";
    if (analysis.at_jump) {
      text += "The scheme is limited: it changes with the shape of the data.\nAbout smooth data:\n";
    }
    text += scheme_table(*analysis.scheme, analysis.dt, dimensions);
  }
  if (analysis.at_jump) {
    text += "About a jump:\n" + scheme_table(*analysis.at_jump, analysis.dt, dimensions);
  }
  if (analysis.dissipation) text += "\n" + analysis.dissipation->text();
  if (analysis.boundaries) text += "\n" + analysis.boundaries->text();
  return text;
}

}  // namespace courant
