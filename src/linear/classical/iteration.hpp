#pragma once

#include <memory>
#include <string>

#include "linear/solver.hpp"

namespace courant {

/// One of the classical iterations, without its test for convergence. Collective.
class ClassicalIteration {
 public:
  virtual ~ClassicalIteration() = default;

  /// Comes before the first step of each solve.
  virtual void restart() {}
  /// Improves `x`, whose residual has the norm `residual_norm`. `work` is a vector to overwrite.
  virtual void step(const Field& b, Field& x, Field& work, double residual_norm) = 0;
  virtual std::string description() const = 0;
};

/// Any method from `jacobi` to `line_sor`.
std::unique_ptr<ClassicalIteration> make_relaxation(const Stencil& a,
                                                    const SolverSettings& settings);

/// With `shifts` = 0 it chooses how many.
std::unique_ptr<ClassicalIteration> make_adi(const Stencil& a, int shifts);

}  // namespace courant
