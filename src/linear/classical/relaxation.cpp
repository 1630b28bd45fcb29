// Jacobi's iteration and successive over-relaxation, by points and by lines along x.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "linear/classical/iteration.hpp"
#include "linear/classical/natural_order.hpp"
#include "linear/classical/relaxation_factor.hpp"
#include "linear/line_solver.hpp"

namespace courant {
namespace {

/// The change at `point` that satisfies its row is `residual`/`diagonal`.
struct Imbalance {
  double residual;
  double diagonal;
};

/// The terms along x come last, as in a sweep they wait for the point before.
[[gnu::always_inline]] inline Imbalance imbalance(const Stencil& a, double b, const Field& x,
                                                  const Index3& point) {
  const double* u = x.data() + x.layout().offset(point);
  Imbalance row{b - a.reaction[point] * *u, a.reaction[point]};
  for (int axis = a.dimensions() - 1; axis >= 0; --axis) {
    const Index stride = x.layout().stride[axis];
    const double lower = a.lower[axis][point];
    const double upper = a.upper[axis][point];
    row.residual -= lower * (*u - u[-stride]) + upper * (*u - u[stride]);
    row.diagonal += lower + upper;
  }
  return row;
}

LineSolver line_blocks(const Stencil& a) { return {a, 0, 1, diagonal_across(a, 0)}; }

/// A bound on the real eigenvalues of Jacobi's iteration, from each row's coefficients as if they
/// were constant. While convection carries an error through the grid, the iteration seems much
/// slower than this, and an ω to suit that rate would diverge.
double largest_jacobi_radius(const Stencil& a, bool by_lines) {
  if (a.is_symmetric) return 1;
  double largest = 0;
  for_each_point(a.unknowns, [&](const Index3& point) {
    double solved = a.diagonal(point);
    double lagged = 0;
    for (int axis = 0; axis < a.dimensions(); ++axis) {
      const double product = a.lower[axis][point] * a.upper[axis][point];
      const double couplings = 2 * std::sqrt(std::max(product, 0.0));
      if (by_lines && axis == 0) {
        solved -= couplings;
      } else {
        lagged += couplings;
      }
    }
    if (solved > 0) largest = std::max(largest, lagged / solved);
  });
  return std::min(a.block->communicator().max(largest), 1.0);
}

class Jacobi : public ClassicalIteration {
 public:
  /// The best ω is 1, except that a singular problem's checkerboard would then flip for ever.
  Jacobi(const Stencil& a, std::optional<double> omega, bool by_lines)
      : a_(a), omega_(omega.value_or(a.is_singular ? 0.9 : 1)) {
    if (by_lines) lines_.emplace(line_blocks(a));
  }

  void step(const Field& b, Field& x, Field& work, double /*residual_norm*/) override {
    residual(a_, b, x, work);
    if (lines_) {
      lines_->solve(work);
    } else {
      for_each_point(a_.unknowns, [&](const Index3& point) { work[point] /= a_.diagonal(point); });
    }
    add_scaled(x, omega_, work);
  }

  std::string description() const override {
    return fmt::format("{}Jacobi, omega = {:.6g}", lines_ ? "line " : "", omega_);
  }

 private:
  const Stencil& a_;
  double omega_;
  std::optional<LineSolver> lines_;
};

/// The Rayleigh quotient of Jacobi's iteration, 1 − (v, A v)/(v, diag(A) v), which is at most its
/// spectral radius. Of a singular problem, the constant does not count.
double rayleigh_quotient(const Stencil& a, const Field& v) {
  const FilledGhosts ghosts(*a.block, v);
  const auto volumes = axis_volumes(*a.block);
  std::array<double, 4> sums{};
  double& energy = sums[3];  // after the moments of v, weighted by the diagonal
  for_each_point(a.unknowns, [&](const Index3& p) {
    const double volume = volumes[0][p[0]] * volumes[1][p[1]] * volumes[2][p[2]];
    const Imbalance row = imbalance(a, 0, v, p);
    sums[0] += volume * row.diagonal;
    sums[1] += volume * row.diagonal * v[p];
    sums[2] += volume * row.diagonal * v[p] * v[p];
    energy -= volume * row.residual * v[p];
  });
  a.block->communicator().reduce(sums, {});
  return 1 - energy / (sums[2] - (a.is_singular ? sums[1] / sums[0] * sums[1] : 0));
}

void relax_points(const Stencil& a, const Field& b, Field& x, double omega, Direction direction) {
  NaturalOrder(*a.block).sweep(x, a.unknowns, direction, [&, omega](const Index3& point) {
    const Imbalance row = imbalance(a, b[point], x, point);
    x[point] += omega / row.diagonal * row.residual;
  });
}

/// Gauss–Seidel is this with ω = 1.
class Sor : public ClassicalIteration {
 public:
  Sor(const Stencil& a, std::optional<double> omega, bool by_lines)
      : a_(a), omega_(omega, largest_jacobi_radius(a, by_lines)) {
    if (by_lines) lines_.emplace(line_blocks(a));
  }

  void restart() override { omega_.restart(); }

  void step(const Field& b, Field& x, Field& work, double residual_norm) override {
    omega_.observe(residual_norm);
    if (lines_) {
      relax_lines(b, x, work);
    } else {
      relax_points(a_, b, x, omega_.value(), Direction::forward);
    }
  }

  std::string description() const override {
    const std::string kind = lines_ ? "line " : "";
    if (!omega_.is_estimated() && omega_.value() == 1) return kind + "Gauss-Seidel";
    return kind + "SOR, " + omega_.description();
  }

 private:
  void relax_lines(const Field& b, Field& x, Field& change) {
    const double omega = omega_.value();
    NaturalOrder(*a_.block).sweep_rows(x, a_.unknowns, [&](Index j, Index k) {
      const Box line = a_.unknowns.with(1, j, j + 1).with(2, k, k + 1);
      for_each_point(line,
                     [&](const Index3& p) { change[p] = imbalance(a_, b[p], x, p).residual; });
      lines_->solve_row(change, j, k);
      for_each_point(line, [&](const Index3& p) { x[p] += omega * change[p]; });
    });
  }

  const Stencil& a_;
  RelaxationFactor omega_;
  std::optional<LineSolver> lines_;
};

/// Its rate does not tell too large an ω from too small a one, but the changes that it makes soon
/// resemble Jacobi's slowest mode.
class Ssor : public ClassicalIteration {
 public:
  Ssor(const Stencil& a, std::optional<double> omega)
      : a_(a), omega_(omega, largest_jacobi_radius(a, false)) {}

  void step(const Field& b, Field& x, Field& work, double /*residual_norm*/) override {
    const bool estimates = omega_.is_estimated() && ++steps_ % steps_per_estimate == 0;
    if (estimates) work.copy_from(x);
    relax_points(a_, b, x, omega_.value(), Direction::forward);
    relax_points(a_, b, x, omega_.value(), Direction::backward);
    if (!estimates) return;
    add_scaled(work, -1, x);
    omega_.suit_symmetric_sweeps(rayleigh_quotient(a_, work));
  }

  std::string description() const override { return "SSOR, " + omega_.description(); }

 private:
  static constexpr Index steps_per_estimate = 5;

  const Stencil& a_;
  RelaxationFactor omega_;
  Index steps_ = 0;
};

}  // namespace

std::unique_ptr<ClassicalIteration> make_relaxation(const Stencil& a,
                                                    const SolverSettings& settings) {
  using enum Method;
  const Method method = settings.method;
  if (method == ssor) return std::make_unique<Ssor>(a, settings.omega);
  const bool by_lines = method == line_jacobi || method == line_gauss_seidel || method == line_sor;
  if (method == jacobi || method == line_jacobi) {
    return std::make_unique<Jacobi>(a, settings.omega, by_lines);
  }
  const bool is_gauss_seidel = method == gauss_seidel || method == line_gauss_seidel;
  return std::make_unique<Sor>(a, is_gauss_seidel ? 1.0 : settings.omega, by_lines);
}

}  // namespace courant
