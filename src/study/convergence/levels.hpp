#pragma once

#include <functional>
#include <string>
#include <vector>

#include "run/case.hpp"

namespace courant {

/// What changes from one level to the next.
enum class Refinement { both, space, time };

/// In the order of `Refinement`.
inline Names refinement_names() { return {"both", "space", "time"}; }

struct StudyOptions {
  int levels = 3;
  Refinement refine = Refinement::both;
};

struct StudyPlan {
  Refinement refine = Refinement::both;
  /// Coarsest first.
  std::vector<Case> levels;
};

/// Makes the levels, and checks the input, memory and initial state of each. Collective; throws a
/// bad-input Error.
StudyPlan plan_study(const CaseSource& source, const StudyOptions& options,
                     const Communicator& communicator);

/// Runs `work` for the level of this `number`, counted from 0, and names it in any Error.
void at_level(std::size_t number, const std::function<void()>& work);

}  // namespace courant
