// Jacobi's iteration and successive over-relaxation, by points and by lines along x.
#include <fmt/format.h>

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

std::string describe_omega(double omega, bool is_estimated) {
  return fmt::format("omega = {:.6g}{}", omega, is_estimated ? ", estimated" : "");
}

LineSolver line_blocks(const Stencil& a) { return {a, 0, 1, diagonal_across(a, 0)}; }

/// A bound on the real eigenvalues of Jacobi's iteration, from each row's coefficients as if they
/// were constant. While convection carries an error through the grid, the iteration seems much
/// slower than this, and an ω to suit that rate would diverge.
std::optional<double> largest_jacobi_radius(const Stencil& a, bool by_lines) {
  if (a.is_symmetric) return std::nullopt;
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
    return (lines_ ? "line Jacobi, " : "Jacobi, ") + describe_omega(omega_, false);
  }

 private:
  const Stencil& a_;
  double omega_;
  std::optional<LineSolver> lines_;
};

/// The ω at which SSOR damps the error `v` most: 2/(1 + |v − 2 U v|/|v|), where U is the upper part
/// of Jacobi's matrix and norms are weighted by the diagonal (Habetler and Wachspress 1961).
double best_ssor_omega(const Stencil& a, const Field& v) {
  const FilledGhosts ghosts(*a.block, v);
  const auto volumes = axis_volumes(*a.block);
  const auto sum = [&](const auto& term) {
    double total = 0;
    for_each_point(a.unknowns, [&](const Index3& p) {
      total += volumes[0][p[0]] * volumes[1][p[1]] * volumes[2][p[2]] * a.diagonal(p) * term(p);
    });
    return a.block->communicator().sum(total);
  };
  // A constant is no error in a singular problem.
  const double mean = a.is_singular ? sum([&](const Index3& p) { return v[p]; }) /
                                          sum([](const Index3& /*p*/) { return 1; })
                                    : 0;
  const double size = sum([&](const Index3& p) { return std::pow(v[p] - mean, 2); });
  const double skew = sum([&](const Index3& p) {
    double upper = 0;
    for (int axis = 0; axis < a.dimensions(); ++axis) {
      Index3 above = p;
      ++above[axis];
      upper += a.upper[axis][p] * (v[above] - mean);
    }
    return std::pow(v[p] - mean - 2 * upper / a.diagonal(p), 2);
  });
  return size > 0 && skew > 0 ? 2 / (1 + std::sqrt(skew / size)) : 1;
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
    return kind + "SOR, " + describe_omega(omega_.value(), omega_.is_estimated());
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
/// resemble its slowest error.
class Ssor : public ClassicalIteration {
 public:
  Ssor(const Stencil& a, std::optional<double> omega)
      : a_(a), omega_(omega.value_or(1)), is_estimated_(!omega) {}

  void step(const Field& b, Field& x, Field& work, double /*residual_norm*/) override {
    const bool estimates = is_estimated_ && ++steps_ % steps_per_estimate == 0;
    if (estimates) work.copy_from(x);
    relax_points(a_, b, x, omega_, Direction::forward);
    relax_points(a_, b, x, omega_, Direction::backward);
    if (!estimates) return;
    add_scaled(work, -1, x);
    omega_ = best_ssor_omega(a_, work);
  }

  std::string description() const override {
    return "SSOR, " + describe_omega(omega_, is_estimated_);
  }

 private:
  static constexpr Index steps_per_estimate = 10;

  const Stencil& a_;
  double omega_;
  bool is_estimated_;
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
