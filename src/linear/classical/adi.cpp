// Peaceman and Rachford (1955). With A = X + Y, each holding half of the reaction, their two half
// steps for a shift s come to x += 2s (Y + s)⁻¹ (X + s)⁻¹ (b − A x).
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/numbers.hpp"
#include "linear/classical/iteration.hpp"
#include "linear/line_solver.hpp"

namespace courant {
namespace {

constexpr double unbounded = infinity;

/// Solves with X + shift, or Y + shift.
LineSolver shifted_lines(const Stencil& a, int axis, double shift) {
  Coefficient diagonal(a.block->count(), a.reaction.varies());
  for_each_point(diagonal.stored(),
                 [&](const Index3& point) { diagonal[point] = shift + a.reaction[point] / 2; });
  return {a, axis, 1, diagonal};
}

double largest_diagonal(const Stencil& a, int axis) {
  double largest = 0;
  for_each_point(a.unknowns, [&](const Index3& point) {
    const double diagonal = a.lower[axis][point] + a.upper[axis][point] + a.reaction[point] / 2;
    largest = std::max(largest, std::abs(diagonal));
  });
  return a.block->communicator().max(largest);
}

/// The lowest eigenvalue of X or Y, by inverse iteration; zero if it is lost in rounding.
double lowest_eigenvalue(const Stencil& a, int axis, double diagonal, Field& mode) {
  constexpr int iterations = 12;
  const double shift = 1e-13 * diagonal;
  LineSolver lines = shifted_lines(a, axis, shift);
  for_each_point(a.unknowns, [&](const Index3& point) { mode[point] = 1; });
  double growth = norm(*a.block, mode);
  for (int iteration = 0; iteration < iterations; ++iteration) {
    for_each_point(a.unknowns, [&](const Index3& point) { mode[point] /= growth; });
    lines.solve(mode);
    growth = norm(*a.block, mode);
  }
  const double lowest = 1 / growth - shift;
  return lowest > shift ? lowest : 0;
}

/// About the eigenvalue of half a wave along `axis`, which is the next after an insulated line's 0.
double half_wave_eigenvalue(const Stencil& a, int axis) {
  double weakest = unbounded;
  for_each_point(a.unknowns, [&](const Index3& point) {
    const double couplings = a.lower[axis][point] + a.upper[axis][point];
    if (couplings > 0) weakest = std::min(weakest, couplings);
  });
  const double angle = std::numbers::pi / static_cast<double>(a.block->grid().axes[axis].cells());
  return a.block->communicator().min(weakest) * angle * angle / 2;
}

struct Spectrum {
  double lowest = unbounded;
  double highest = 0;
};

/// Changing the sign of every other unknown turns X into 2·diag(X) − X, which bounds it from above.
Spectrum find_spectrum(const Stencil& a) {
  Field mode = a.make_vector();
  Spectrum spectrum;
  for (int axis = 0; axis < 2; ++axis) {
    const double diagonal = largest_diagonal(a, axis);
    if (diagonal == 0) continue;
    const double lowest = lowest_eigenvalue(a, axis, diagonal, mode);
    spectrum.lowest =
        std::min(spectrum.lowest, lowest > 0 ? lowest : half_wave_eigenvalue(a, axis));
    spectrum.highest = std::max(spectrum.highest, 2 * diagonal - lowest);
  }
  spectrum.lowest = std::min(spectrum.lowest, spectrum.highest);
  return spectrum;
}

/// Wachspress (1962): a geometric sequence does best with a ratio of (1 + √2)².
int suitable_shifts(const Spectrum& spectrum) {
  const double span = std::log(spectrum.highest / spectrum.lowest);
  return span > 0 ? static_cast<int>(std::ceil(span / (2 * std::asinh(1.0)))) : 1;
}

class Adi : public ClassicalIteration {
 public:
  Adi(const Stencil& a, int shifts)
      : a_(a),
        spectrum_(find_spectrum(a)),
        chooses_shifts_(shifts == 0),
        shifts_(chooses_shifts_ ? suitable_shifts(spectrum_) : shifts) {}

  void restart() override {
    next_ = 0;
    last_cycle_norm_ = unbounded;
  }

  void step(const Field& b, Field& x, Field& work, double residual_norm) override {
    if (next_ == 0) start_cycle(residual_norm);
    const double exponent = (next_ + 0.5) / shifts_;
    const double shift =
        spectrum_.highest * std::pow(spectrum_.lowest / spectrum_.highest, exponent);
    next_ = (next_ + 1) % shifts_;
    residual(a_, b, x, work);
    for (int axis = 0; axis < 2; ++axis) shifted_lines(a_, axis, shift).solve(work);
    add_scaled(x, 2 * shift, work);
  }

  std::string description() const override {
    return fmt::format("Peaceman-Rachford ADI, {} shift{} for eigenvalues from {:.4g} to {:.4g}",
                       shifts_, shifts_ == 1 ? "" : "s", spectrum_.lowest, spectrum_.highest);
  }

 private:
  /// Unless X and Y commute, only a single shift is sure to converge.
  void start_cycle(double residual_norm) {
    if (chooses_shifts_ && residual_norm >= last_cycle_norm_) shifts_ = (shifts_ + 1) / 2;
    last_cycle_norm_ = residual_norm;
  }

  const Stencil& a_;
  Spectrum spectrum_;
  bool chooses_shifts_;
  int shifts_;
  int next_ = 0;
  double last_cycle_norm_ = unbounded;
};

}  // namespace

std::unique_ptr<ClassicalIteration> make_adi(const Stencil& a, int shifts) {
  return std::make_unique<Adi>(a, shifts);
}

}  // namespace courant
