#pragma once

#include <optional>
#include <string>

#include "run/planning/plan.hpp"

namespace courant {

/// A warning if the case's solver would give PETSc longer vectors than its indices can count.
std::optional<std::string> petsc_index_warning(const Case& setup, const RunPlan& plan);

}  // namespace courant
