#pragma once

#include "run/planning/plan.hpp"

namespace courant {

/// Throws a bad-input Error if the ranks of any node would need more memory than it has free, or
/// than their control group allows. Collective.
void require_memory(const Case& setup, const RunPlan& plan, const Communicator& communicator);

/// The most memory that this process has held so far.
double peak_memory_bytes();

}  // namespace courant
