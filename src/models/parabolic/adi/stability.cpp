#include "models/parabolic/adi/stability.hpp"

#include <cmath>
#include <complex>
#include <numbers>

#include "base/numbers.hpp"

namespace courant {
namespace {

using Complex = std::complex<double>;

constexpr double unlimited = infinity;

/// The eigenvalues of A_a/m are decay·(1 − cos φ) + i·speed·sin φ.
struct Symbol {
  double decay = 0;
  double speed = 0;
};
using Symbols = std::array<Symbol, 3>;

bool moves_along(const Terms& terms, int axis) {
  return !terms.velocity[axis].expr.is_zero() || !terms.flux[axis].expr.is_zero();
}

/// An axis's largest speed, with its fastest decay and with the slowest that goes with such speed.
/// A row at a side has no speed, and half its Gershgorin bound for a decay.
Both<Symbol> worst_symbols(const SplitEquation& equation, int axis) {
  const Stencil& a = equation.stencil();
  const Coefficient& m = equation.mass();
  const bool moves = moves_along(equation.terms(), axis);
  std::array<double, 3> maxima{};
  double& decay = maxima[0];
  double& speed = maxima[1];
  double& steepness = maxima[2];
  Varies varies = a.lower[axis].varies() | m.varies() | equation.reaction().varies();
  varies[axis] = true;
  for_each_point(reduced(a.unknowns, varies), [&](const Index3& p) {
    if (a.fixed[p] != 0) return;
    const double lower = a.lower[axis][p] / m[p];
    const double upper = a.upper[axis][p] / m[p];
    const bool is_first = a.block->touches({axis, false}) && p[axis] == a.unknowns.begin[axis];
    const bool is_last = a.block->touches({axis, true}) && p[axis] == a.unknowns.end[axis] - 1;
    const double reaction = axis == 0 ? equation.reaction()[p] / m[p] : 0;
    decay = std::max(decay,
                     (is_first ? lower / 2 : lower) + (is_last ? upper / 2 : upper) + reaction / 2);
    if (!moves || is_first || is_last || lower == upper) return;
    speed = std::max(speed, std::abs(lower - upper));
    steepness = std::max(steepness, std::pow(lower - upper, 2) / std::max(lower + upper, 0.0));
  });
  a.block->communicator().reduce({}, maxima);
  return {{{decay, speed}, {speed > 0 ? speed * speed / steepness : decay, speed}}};
}

/// Eigenvalues for φ from −π to π, closer together for the long waves.
std::vector<Complex> sample(const Symbol& symbol) {
  if (symbol.decay == 0 && symbol.speed == 0) return {0};
  constexpr int count = 24;
  std::vector<Complex> values;
  for (int n = symbol.speed == 0 ? 0 : 1 - count; n <= count; ++n) {
    const double angle = std::numbers::pi * n * std::abs(n) / (count * count);
    values.emplace_back(2 * symbol.decay * std::pow(std::sin(angle / 2), 2),
                        symbol.speed * std::sin(angle));
  }
  return values;
}

/// Where the cubic with coefficients `c`, from the constant up, first turns negative; or `bound`.
double first_negative(const std::array<double, 4>& c, double bound) {
  const auto holds = [&](double t) { return c[0] + t * (c[1] + t * (c[2] + t * c[3])) >= 0; };
  const double root = std::sqrt(c[2] * c[2] - 3 * c[1] * c[3]);
  const double minimum = c[2] > 0 ? -c[1] / (c[2] + root) : (root - c[2]) / (3 * c[3]);
  double bad = minimum > 0 && minimum < bound && !holds(minimum) ? minimum : bound;
  if (holds(bad)) return bound;
  while (bad > 0 && !holds(bad / 2)) bad /= 2;
  return bisect(bad / 2, bad, holds).first;
}

/// With S = Σλ_a and P = Π (1 + θτλ_a), a mode is stable while 2 Re(S̄P) − τ|S|² ≥ 0. That is a
/// cubic in τ.
double correction_limit(const Symbols& symbols, double theta) {
  double scale = 0;
  for (const Symbol& symbol : symbols) scale += symbol.decay + symbol.speed;
  if (scale == 0) return unlimited;
  const double beyond_any_use = 1e12 / scale;
  double limit = beyond_any_use;
  const std::array modes{sample(symbols[0]), sample(symbols[1]), sample(symbols[2])};
  for (const Complex& x : modes[0]) {
    for (const Complex& y : modes[1]) {
      for (const Complex& z : modes[2]) {
        const Complex s = std::conj(x + y + z);
        limit = first_negative({2 * s.real(), (2 * theta - 1) * std::norm(s),
                                2 * theta * theta * (s * (x * y + y * z + z * x)).real(),
                                2 * theta * theta * theta * (s * x * y * z).real()},
                               limit);
      }
    }
  }
  return limit < beyond_any_use ? limit : unlimited;
}

/// Each factor is a θ-scheme of its own.
double product_limit(const Symbols& symbols, double theta) {
  double limit = unlimited;
  for (const auto& [decay, speed] : symbols) {
    if (decay > 0) limit = std::min(limit, 1 / decay);
    if (speed > 0) limit = std::min(limit, decay / (speed * speed));
  }
  return limit / (1 - 2 * theta);
}

}  // namespace

bool is_always_stable(Amplification amplification, double theta, const Terms& terms,
                      int dimensions) {
  if (theta < 0.5) return false;
  if (amplification == Amplification::product || dimensions < 3) return true;
  return !moves_along(terms, 0) && !moves_along(terms, 1) && !moves_along(terms, 2);
}

double split_step_limit(Amplification amplification, double theta, const SplitEquation& equation) {
  Both<Symbols> worst{};
  for (int axis = 0; axis < equation.dimensions(); ++axis) {
    const Both<Symbol> symbols = worst_symbols(equation, axis);
    for (const int n : {0, 1}) worst[n][axis] = symbols[n];
  }
  const auto limit = amplification == Amplification::product ? product_limit : correction_limit;
  return std::min(limit(worst[0], theta), limit(worst[1], theta));
}

}  // namespace courant
