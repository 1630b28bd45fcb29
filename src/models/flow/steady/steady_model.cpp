#include "models/flow/steady/steady_model.hpp"

#include "base/runtime.hpp"
#include "base/workload.hpp"
#include "models/diffusion/discretization.hpp"
#include "models/flow/means.hpp"
#include "models/flow/zigzag.hpp"

namespace courant {
namespace {

/// Solves −Δψ = ω, well enough for a start.
void fit_psi(SteadyFlowEquations& equations, const FlowSettings& settings) {
  constexpr double tolerance = 1e-6;
  Discretization laplacian(equations.block(), streamfunction_terms(settings));
  const Stencil a = laplacian.stencil(0);
  Field defect = a.make_vector();
  Field change = a.make_vector();
  equations.defect(poisson_equation, defect);
  make_solver(a, {}, laplacian.rediscretization(0))->solve(defect, change, tolerance);
  add_scaled(equations.psi(), 1, change);
  equations.exchange();
}

}  // namespace

void SteadyFlowModel::initialize() {
  use_petsc(flow_.block().communicator(), solver_.petsc);
  flow_.find_mean_flow();
  flow_.sample_initial();  // a first guess need not suit the sides
}

void SteadyFlowModel::solve() {
  const bool is_direct = solver_.method == Method::direct;
  const Working working(
      {"the steady flow solve",
       is_direct ? R"(solver.method = "multigrid" usually needs far less.)" : nullptr});
  iterate();
  warnings_ = unused_petsc_options();
  if (const auto warning = zigzag_warning(flow_)) warnings_.push_back(*warning);
}

void SteadyFlowModel::start(SteadyFlowEquations& equations) {
  equations.require_balanced_source(flow_.settings().source);
  for_each_point(flow_.block().box(),
                 [&](const Index3& node) { equations.psi()[node] = equations.scales().level; });
  equations.exchange();
  // Where nothing drives a flow, rest is the answer, and no iteration would reach it exactly.
  if (equations.residual([](auto&&...) {}).right_side == 0) return;
  equations.sides().fill_psi(equations.psi());
  equations.omega().copy_from(flow_.omega());
  equations.exchange();
  const InitialFlow& initial = flow_.settings().initial;
  if (initial.omega || initial.psi || initial.velocity) fit_psi(equations, flow_.settings());
}

void SteadyFlowModel::finish(SteadyFlowEquations& equations) {
  flow_.psi().copy_from(equations.psi());
  flow_.omega().copy_from(equations.omega());
  remove_periodic_mean(flow_.block(), flow_.psi());
}

}  // namespace courant
