#pragma once

#include "run/planning/plan.hpp"

namespace courant {

/// Throws a bad-input Error if the case needs an optional library that this build lacks.
void require_packages(const Case& setup);

}  // namespace courant
