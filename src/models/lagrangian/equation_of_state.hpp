#pragma once

#include "formula/program.hpp"

namespace courant {

/// A pressure p(rho, e) and what follows from it, over a row of cells.
class EquationOfState {
 public:
  EquationOfState(const Expr& p, Index count)
      : count_(count),
        program_({p, p.derivative("e"),
                  p.derivative("rho") + p * p.derivative("e") / pow(Expr::variable("rho"), 2)},
                 {{"rho", true}, {"e", true}}, count) {}

  /// The rows must be readable up to a whole pack.
  void evaluate(const double* density, const double* energy) {
    program_.set_row(0, density);
    program_.set_row(1, energy);
    program_.run(count_);
  }

  const double* pressure() const { return program_.output(0); }
  /// ∂p/∂e
  const double* slope() const { return program_.output(1); }
  const double* sound_squared() const { return program_.output(2); }

 private:
  Index count_;
  Program program_;
};

}  // namespace courant
