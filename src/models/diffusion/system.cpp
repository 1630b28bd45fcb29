#include "models/diffusion/system.hpp"

#include "linear/krylov.hpp"

namespace courant {

void Linearized::multiply(const Field& x, Field& y) const {
  if (high_order) {
    high_order(x, y);
  } else {
    apply(stencil, x, y);
  }
}

Misfit Linearized::misfit(const Field& u, const Field& r, Field& work) const {
  const double whole = norm(*stencil.block, r);
  apply(stencil, u, work);
  add_scaled(work, 1, r);
  return {{whole, residual_norms(stencil, work, u).significant}, norm(*stencil.block, work)};
}

std::unique_ptr<LinearSolver> Linearized::solver(const SolverSettings& settings) const {
  auto simple = make_solver(stencil, settings, coarse);
  if (!high_order) return simple;
  return make_krylov_solver(*stencil.block, stencil.layout, high_order, std::move(simple),
                            settings.max_iterations);
}

}  // namespace courant
