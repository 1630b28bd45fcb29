// Picard's iteration: ω with the velocity and the wall vorticity frozen, then ψ, then the wall
// vorticity. Each field is corrected from the residual of its true equation. The correction of ω is
// upwind and damped, which multigrid can solve for at any speed, and leaves the limit as it is.
#include <fmt/format.h>

#include "base/numbers.hpp"
#include "models/diffusion/discretization.hpp"
#include "models/diffusion/solver_input.hpp"
#include "models/flow/means.hpp"
#include "models/flow/steady/steady_model.hpp"

namespace courant {
namespace {

constexpr double correction_tolerance = 1e-2;
/// Setting up a solver costs more than using it, so one serves until ψ has changed by this share.
constexpr double most_psi_drift = 0.005;
/// The fewest iterations with no new low of the residual that count as a failure.
constexpr Index picard_patience = 1000;

/// Turns −Δ into inertia − Δ/Re + u·∇, upwind, with the velocity of `psi`.
Stencil upwind_transport(Stencil a, const Field& psi, double reynolds, double inertia) {
  const Block& block = *a.block;
  Field filled(a.layout);
  for_each_point(block.box(), [&](const Index3& point) { filled[point] = psi[point]; });
  Halo(block).exchange({&filled, 1});
  for (int axis = 0; axis < 2; ++axis) {
    const int other = 1 - axis;
    Coefficient lower(block.count(), {true, true, false});
    Coefficient upper(block.count(), {true, true, false});
    for_each_point(a.unknowns, [&](const Index3& point) {
      lower[point] = a.lower[axis][point] / reynolds;
      upper[point] = a.upper[axis][point] / reynolds;
      // On an outflow, mirror images leave no velocity along it.
      if (a.lower[other][point] == 0 || a.upper[other][point] == 0) return;
      const auto width = [&](int along) {
        return block.grid().axes[along].width(block.global(point)[along]);
      };
      const double* here = filled.data() + a.layout.offset(point);
      const Index stride = a.layout.stride[other];
      const double slope = central_slope(here[-stride], here[stride], 0.5 / width(other));
      const double rate = velocity_sign(axis) * slope / width(axis);
      double& upstream = (rate > 0 ? lower : upper)[point];
      if (upstream != 0) upstream += std::abs(rate);  // else it is beyond an outflow
    });
    a.lower[axis] = std::move(lower);
    a.upper[axis] = std::move(upper);
  }
  Coefficient reaction(block.count(), a.reaction.varies());
  for_each_point(reaction.stored(), [&](const Index3& point) {
    reaction[point] = a.reaction[point] / reynolds + inertia;
  });
  a.reaction = std::move(reaction);
  a.is_symmetric = false;
  return a;
}

/// The operator that one field's corrections are solved with.
class FlowCorrector {
 public:
  FlowCorrector(Stencil a, const SolverSettings& settings, const Rediscretization& coarse)
      : a_(std::move(a)), solver_(make_solver(a_, settings, coarse)) {}

  LinearSolver& solver() const { return *solver_; }

 private:
  Stencil a_;
  std::unique_ptr<LinearSolver> solver_;
};

class PicardFlow final : public SteadyFlowModel {
 public:
  PicardFlow(const Block& block, const FlowSettings& settings, const SolverSettings& solver,
             const FlowRelaxation& relaxation)
      : SteadyFlowModel(block, settings, solver),
        relaxation_(relaxation),
        frozen_psi_(flow_.layout()),
        defect_(flow_.layout()),
        change_(flow_.layout()) {}

 private:
  void iterate() override {
    SteadyFlowEquations equations(flow_.block(), flow_.settings(), flow_.mean_flow());
    start(equations);
    Discretization laplacian(flow_.block(), streamfunction_terms(flow_.settings()));
    const FlowCorrector poisson(laplacian.stencil(0), solver_, laplacian.rediscretization(0));
    equations.defect(poisson_equation, defect_);
    correct(equations, equations.psi(), poisson, 1);
    tally_.method = "Picard's iteration, with psi by " + poisson.solver().description();

    std::unique_ptr<FlowCorrector> transport;
    for (; !is_converged(equations.defect(transport_equation, defect_));
         ++tally_.nonlinear_iterations) {
      if (!transport || has_drifted(equations.psi())) {
        transport = make_transport(laplacian, equations.psi(), root_mean_square(equations.omega()));
      }
      correct(equations, equations.omega(), *transport, relaxation_.omega);
      equations.defect(poisson_equation, defect_);
      correct(equations, equations.psi(), poisson, relaxation_.psi);
      relax_walls(equations);
    }
    finish(equations);
  }

  bool has_drifted(const Field& psi) const {
    std::array<double, 3> maxima{0, -psi[{}], psi[{}]};  // of the drift, −ψ and ψ
    for_each_point(flow_.block().box(), [&](const Index3& point) {
      maxima = {std::max(maxima[0], std::abs(psi[point] - frozen_psi_[point])),
                std::max(maxima[1], -psi[point]), std::max(maxima[2], psi[point])};
    });
    flow_.block().communicator().reduce({}, maxima);
    return maxima[0] > most_psi_drift * (maxima[1] + maxima[2]);
  }

  double root_mean_square(const Field& field) {
    for_each_point(flow_.block().box(),
                   [&](const Index3& point) { change_[point] = field[point] * field[point]; });
    return std::sqrt(mean_over_box(flow_.block(), change_));
  }

  /// With a velocity that lags, ω may go no further at once than in the time that an eddy takes to
  /// turn.
  std::unique_ptr<FlowCorrector> make_transport(Discretization& laplacian, const Field& psi,
                                                double inertia) {
    const double reynolds = flow_.settings().reynolds;
    for_each_point(flow_.block().box(),
                   [&](const Index3& point) { frozen_psi_[point] = psi[point]; });
    Rediscretization coarse;
    coarse.state = &frozen_psi_;
    coarse.stencil = [diffusion = laplacian.rediscretization(0).stencil, reynolds, inertia](
                         const Block& block, const Field* state) {
      return upwind_transport(diffusion(block, nullptr), *state, reynolds, inertia);
    };
    return std::make_unique<FlowCorrector>(
        upwind_transport(laplacian.stencil(0), frozen_psi_, reynolds, inertia), solver_, coarse);
  }

  void correct(SteadyFlowEquations& equations, Field& field, const FlowCorrector& corrector,
               double share) {
    change_.fill(0);
    tally_.iterations +=
        corrector.solver().solve(defect_, change_, correction_tolerance).iterations;
    add_scaled(field, share, change_);
    equations.exchange();
  }

  void relax_walls(SteadyFlowEquations& equations) const {
    equations.sides().for_each_node([&](const SideNode& node) {
      if (node.is_outflow()) return;
      double& omega = equations.omega()[node.point];
      const double share = node.kind == FlowSideKind::no_slip ? relaxation_.wall : 1;
      omega += share * (node.vorticity(equations.psi()) - omega);
    });
    equations.exchange();
  }

  /// Throws if there is no point in going on.
  bool is_converged(const FlowResidual& residual) {
    tally_.residual = residual.relative();
    if (residual.is_within(solver_.tolerance)) return true;
    const Index iteration = tally_.nonlinear_iterations;
    if (iteration == 0 || residual.size < least_residual_) {
      least_residual_ = residual.size;
      best_iteration_ = iteration;
    }
    const bool is_lost =
        !std::isfinite(residual.size) || iteration > 2 * best_iteration_ + picard_patience;
    if (!is_lost && iteration < solver_.max_iterations) return false;
    throw numerical_failure(fmt::format(
        "Picard's iteration {}: after {} the relative residual is {:.3g}.\n  {} scheme.relaxation "
        "from [{:.3g}, {:.3g}, {:.3g}], the last factor first, or use scheme.name = \"newton\".",
        is_lost ? "makes no headway" : "did not converge", iterations_in_words(iteration),
        tally_.residual, is_lost ? "Lower" : "Raise solver.max_iterations, lower", relaxation_.psi,
        relaxation_.omega, relaxation_.wall));
  }

  FlowRelaxation relaxation_;
  Field frozen_psi_;  ///< that of the operator for ω
  Field defect_;
  Field change_;
  double least_residual_ = 0;
  Index best_iteration_ = 0;
};

}  // namespace

/// A unit of wall vorticity in a channel of width L changes the slip by L/2, and so Thom's formula
/// by −L/h, or Jensen's by 1.5 times that. The wall's factor must undo this gain.
FlowRelaxation default_relaxation(const Grid& grid, WallVorticity formula) {
  double width = infinity;
  double spacing = width;
  for (int axis = 0; axis < 2; ++axis) {
    const Axis& line = grid.axes[axis];
    if (line.is_periodic()) continue;
    width = std::min(width, line.max() - line.min());
    spacing = std::min(spacing, line.smallest_spacing());
  }
  const double gain = (formula == WallVorticity::jensen ? 1.5 : 1) * width / spacing;
  return {.psi = 1, .omega = 1, .wall = std::min(2 / (1 + gain), 1.0)};
}

std::unique_ptr<SteadyModel> make_picard_flow(const Block& block, const FlowSettings& settings,
                                              const SolverSettings& solver,
                                              const FlowRelaxation& relaxation) {
  return std::make_unique<PicardFlow>(block, settings, solver, relaxation);
}

}  // namespace courant
