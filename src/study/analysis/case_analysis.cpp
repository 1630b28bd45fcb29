#include "study/analysis/case_analysis.hpp"

#include "models/catalogue/traits.hpp"
#include "study/or_null.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace courant {
namespace {

Json json_list(const auto& values, std::size_t count) {
  return Json::Array(values.begin(), values.begin() + static_cast<Index>(count));
}

Json curves_json(const WaveCurves& curves) {
  const auto list = [](const std::vector<double>& values) {
    return json_list(values, values.size());
  };
  return Json::Object{{"direction", curves.direction},
                      {"kh", list(curves.kh)},
                      {"largest", list(curves.largest)},
                      {"damping", list(curves.damping)},
                      {"phase_speed", list(curves.phase_speed)},
                      {"group_speed", list(curves.group_speed)},
                      {"exact_damping", list(curves.exact_damping)},
                      {"exact_phase_speed", list(curves.exact_phase_speed)},
                      {"exact_group_speed", list(curves.exact_group_speed)}};
}

void add_scheme_json(const SchemeAnalysis& analysis, bool with_curves, Json& json) {
  const Accuracy& accuracy = analysis.accuracy;
  json["stable"] = analysis.stability.is_stable;
  json["max_amplification"] = analysis.stability.max_amplification;
  json["defective"] = analysis.stability.is_defective;
  json["dt_limit"] = or_null(analysis.limits.dt_limit);
  json["dt_minimum"] = or_null(analysis.limits.dt_minimum);
  json["monotone"] = or_null(analysis.is_monotone);
  json["order"] = or_null(accuracy.order);
  json["order_in_time"] = or_null(accuracy.order_in_time);
  json["order_in_space"] = or_null(accuracy.order_in_space);
  json["modified_equation"] = Json();
  if (const auto& terms = accuracy.modified_equation) {
    for (std::size_t n = 0; n < terms->size(); ++n) {
      json["modified_equation"][std::to_string(n + 2)] = (*terms)[n];
    }
  }
  json["slow_down"] = or_null(accuracy.slow_down);
  if (!with_curves) return;
  for (const WaveCurves& curves : analysis.curves) json["curves"].push_back(curves_json(curves));
}

void refuse_unsuited_options(const Problem& problem, const AnalysisOptions& options) {
  if (options.with_boundaries && problem.is_steady()) {
    throw bad_input("--with-boundaries has no effect on a steady case, which takes no step");
  }
  if (options.snapshot && !is_conservation_law(problem)) {
    throw bad_input(fmt::format("--snapshot is for a gas or a conservation law, not for {}",
                                in_quotes(problem.equation)));
  }
}

}  // namespace

Json CaseAnalysis::json(bool with_curves) const {
  Json json = solver ? solver->json() : Json();
  json["format"] = 1;
  json["equation"] = setup.problem.equation;
  json["scheme"] = setup.problem.scheme;
  json["title"] = setup.title;
  if (with_curves) json["curves"] = Json::Array();
  if (scheme) {
    const int dimensions = setup.problem.grid.dimensions;
    json["dt"] = dt;
    json["point"] = point.description.empty() ? Json() : json_list(point.position, dimensions);
    json["spacing"] = json_list(point.spacing, dimensions);
    json["limited"] = at_jump.has_value();
    add_scheme_json(*scheme, with_curves, json);
  }
  if (at_jump) add_scheme_json(*at_jump, with_curves, json["jump"]);
  if (dissipation) json["dissipation"] = dissipation->json();
  if (boundaries) json["boundaries"] = boundaries->json();
  return json;
}

CaseAnalysis analyze_case(CaseSource source, const AnalysisOptions& options) {
  const Document document(source.bytes, source.file, source.overrides);
  if (std::ranges::count(document.root().keys(), "time") > 0) {
    source.overrides.set.emplace_back("time.allow_unstable=true");
  }
  CaseAnalysis analysis;
  analysis.setup = source.parse();
  refuse_unsuited_options(analysis.setup.problem, options);
  if (analysis.setup.problem.is_steady()) {
    analysis.solver = measure_solver_factors(analysis.setup);
    return analysis;
  }

  const FrozenCase frozen(source);
  analysis.dissipation = survey_dissipation(analysis.setup, options.snapshot);
  analysis.point = frozen.point();
  analysis.dt = frozen.dt();
  analysis.scheme = analyze_scheme(frozen, analysis.dt);
  if (frozen.is_limited()) analysis.at_jump = analyze_scheme(frozen, analysis.dt, Background::jump);
  if (options.with_boundaries) {
    analysis.boundaries = find_boundary_spectrum(source, analysis.dt);
  }
  return analysis;
}

}  // namespace courant
