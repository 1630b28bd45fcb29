#pragma once

#include <array>

#include "formula/expr.hpp"

namespace courant {

struct GasState {
  double rho;
  double u;
  double p;
};

/// The exact solution for two constant states of an ideal gas that meet at x = 0, t = 0
/// (Toro 2009, chapter 4). States that part fast enough leave a vacuum between them.
class RiemannProblem {
 public:
  RiemannProblem(double gamma, const GasState& left, const GasState& right);

  bool has_vacuum() const { return star_pressure_ == 0; }

  /// The state where x/t is `speed`.
  GasState sample(double speed) const;
  /// rho, u and p as formulas of `x` and `t`.
  std::array<Expr, 3> solution(const Expr& x, const Expr& t) const;

 private:
  /// The left half of the solution, or the mirror image of the right half.
  struct Half {
    GasState outer;
    double sound;
    GasState star;
    double head;  ///< the speed of the wave's outer edge
    double tail;  ///< and of its inner one, which for a shock is the same
  };

  Half half(const GasState& outer, double star_speed) const;
  template <class Number>
  std::array<Number, 3> fan(const Half& side, const Number& speed) const;

  double gamma_;
  GasState left_;
  GasState right_;
  double star_pressure_;
  std::array<double, 2> star_speed_;  ///< of the two halves, which differ only across a vacuum
};

}  // namespace courant
