#pragma once

#include <optional>

#include "study/analysis/boundary_spectrum.hpp"
#include "study/analysis/dissipation.hpp"
#include "study/analysis/solver_factors.hpp"
#include "study/analysis/waves/von_neumann.hpp"

namespace courant {

struct AnalysisOptions {
  bool with_boundaries = false;
  /// Whose data take the place of the initial ones in the survey of dissipation.
  std::optional<Path> snapshot;
};

/// All that `courant analyze` finds. An elliptic case has `solver`, and any other `scheme`.
struct CaseAnalysis {
  Json json(bool with_curves) const;

  Case setup;
  WorstPoint point;
  double dt = 0;
  std::optional<SchemeAnalysis> scheme;
  /// Only of a limited scheme, whose `scheme` is about smooth data.
  std::optional<SchemeAnalysis> at_jump;
  std::optional<DissipationSurvey> dissipation;
  std::optional<BoundarySpectrum> boundaries;
  std::optional<SolverFactors> solver;
};

/// Takes an unstable case as it is. Local to the rank; throws an Error.
CaseAnalysis analyze_case(CaseSource source, const AnalysisOptions& options);

}  // namespace courant
