#pragma once

#include "models/flow/unsteady/flow_differences.hpp"

namespace courant {

using MakeFlowDifferences = std::unique_ptr<FlowDifferences> (*)(FlowState& flow,
                                                                 StreamEquation& stream);

/// Steps of second order in time for those differences. `block` must outlive the model.
std::unique_ptr<TimeModel> make_adi_flow(const Block& block, const FlowSettings& settings,
                                         const SolverSettings& solver, MakeFlowDifferences make);

/// The arrays that it holds, beside those of the differences and the solver.
constexpr double adi_flow_arrays = 9;

}  // namespace courant
