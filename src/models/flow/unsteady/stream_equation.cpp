#include "models/flow/unsteady/stream_equation.hpp"

#include <cmath>

#include "linear/krylov.hpp"
#include "models/diffusion/solver_input.hpp"
#include "models/flow/means.hpp"

namespace courant {

void clear_ghosts(Field& field) {
  const auto [nx, ny, nz] = field.layout().count;
  for (const Index j : {Index{-1}, ny}) std::fill_n(field.row(j, 0) - 1, nx + 2, 0.0);
  for (Index j = 0; j < ny; ++j) field[{-1, j, 0}] = field[{nx, j, 0}] = 0;
}

StreamEquation::StreamEquation(FlowState& flow, const SolverSettings& settings)
    : flow_(flow),
      settings_(settings),
      discretization_(flow.block(), streamfunction_terms(flow.settings())),
      laplacian_(discretization_.stencil(0)),
      solver_(make_solver(laplacian_, settings, discretization_.rediscretization(0))) {
  tally_.method = solver_->description();
}

void StreamEquation::raise_order(LinearMap multiply) {
  solver_ = make_krylov_solver(flow_.block(), laplacian_.layout, std::move(multiply),
                               std::move(solver_), settings_.max_iterations);
}

void StreamEquation::solve(const Field& b) {
  Field& psi = flow_.psi();
  make_vector(psi);
  const SolveReport report = solver_->solve(b, psi, settings_.tolerance);
  tally_.iterations += report.iterations;
  tally_.residual = report.residual;
  tally_.method = solver_->description();
  if (!std::isfinite(report.residual)) {
    throw numerical_failure(
        "the vorticity has grown without bound.\n  Refine the grid, or shorten the step.");
  }
  if (!report.converged) throw not_converged(settings_, tally_.method, report);
  remove_periodic_mean(flow_.block(), psi);
  flow_.sides().fill_psi(psi);
}

void StreamEquation::make_vector(Field& whole) const {
  clear_ghosts(whole);
  flow_.sides().for_each_node([&](const SideNode& node) {
    if (!node.is_outflow()) whole[node.point] = 0;
  });
}

}  // namespace courant
