#pragma once

#include <string>

#include "study/convergence/converge.hpp"

namespace courant {

/// "64 x 64 cells, 120 steps"
std::string describe_level(const Level& level);

/// The tables of a study, each with what follows from it.
std::string convergence_text(const StudyPlan& plan, const Convergence& study);

}  // namespace courant
