#pragma once

#include <string>

#include "io/json.hpp"
#include "study/convergence/converge.hpp"

namespace courant {

/// The contents of `converge.json`.
Json convergence_json(const StudyPlan& plan, const Convergence& study);

/// The contents of `converge.csv`: a row per level, with empty cells for what is unknown.
std::string convergence_csv(const StudyPlan& plan, const Convergence& study);

}  // namespace courant
