#include "models/parabolic/compact/step_solver.hpp"

#include "linear/krylov.hpp"
#include "models/parabolic/options.hpp"

namespace courant {

bool StepSolver::eliminates(const SolverSettings& settings, const Grid& grid) {
  return grid.dimensions == 1 && leaves_method_open(settings);
}

void StepSolver::set_up(double tau, Stencil a, const Rediscretization& coarse,
                        const LinearMap& high_order) {
  tau_.reset();
  line_.reset();
  iteration_.reset();
  const Stencil& kept = stencil_.emplace(std::move(a));
  if (eliminates(settings_, kept.block->grid())) {
    line_.emplace(kept, 0, 1, kept.reaction);
    tally_.method = "tridiagonal elimination";
  } else {
    iteration_ = make_solver(kept, settings_, coarse);
    if (high_order) {
      iteration_ = make_krylov_solver(*kept.block, kept.layout, high_order, std::move(iteration_),
                                      settings_.max_iterations);
    }
  }
  tau_ = tau;
}

void StepSolver::solve(const Field& b, Field& x) {
  if (line_) {
    x.copy_from(b);
    line_->solve(x);
    ++tally_.iterations;
    return;
  }
  x.fill(0);
  const SolveReport report = iteration_->solve(b, x, settings_.tolerance);
  tally_.iterations += report.iterations;
  tally_.residual = report.residual;
  tally_.method = iteration_->description();
  if (!report.converged) throw not_converged(settings_, tally_.method, report);
}

Stencil empty_line(const Block& block, const Box& unknowns) {
  Stencil a(block);
  a.unknowns = unknowns;
  a.is_symmetric = false;
  for (Coefficient* part : {a.lower.data(), a.upper.data(), &a.reaction}) {
    *part = Coefficient(block.count(), {true, false, false});
  }
  return a;
}

SolverSettings read_step_settings(const SchemeRequest& request, SchemePlan& plan) {
  const bool is_one_line = request.grid.dimensions == 1;
  SolverSettings settings =
      read_step_solver(request.solver, request.scope, request.grid, false, is_one_line).linear;
  request.solver.without_effect({"nonlinear"}, "on a scheme whose equations are linear");
  if (!StepSolver::eliminates(settings, request.grid)) plan.petsc = settings.petsc;
  plan.arrays += solver_arrays(settings, request.grid.dimensions);
  return settings;
}

}  // namespace courant
