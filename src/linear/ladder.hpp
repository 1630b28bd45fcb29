#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "linear/iteration.hpp"
#include "linear/solver.hpp"

namespace courant {

using MakeIteration = std::function<std::unique_ptr<Iteration>()>;

/// A solver that tries `methods` in turn, each set up only when the one before has proved too slow,
/// and then keeps to the last one tried. It judges them all by the true residual, and obeys PETSc's
/// -ksp_rtol, -ksp_atol and -ksp_max_it.
std::unique_ptr<LinearSolver> make_ladder(const Stencil& a, std::vector<MakeIteration> methods,
                                          Index max_iterations, const Workload& work = {});

}  // namespace courant
