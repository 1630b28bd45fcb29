#pragma once

#include "base/runtime.hpp"
#include "models/model.hpp"

namespace courant {

/// Warns, once in a run in time, of PETSc options that nothing has read. Some are read only by the
/// first solve that iterates, which a state at rest puts off.
class UnusedOptions {
 public:
  /// Follows each step.
  void check(const Model& model, std::vector<std::string>& warnings) {
    if (has_checked_ || model.solver().value_or(SolverTally{}).iterations == 0) return;
    has_checked_ = true;
    for (const std::string& warning : unused_petsc_options()) warnings.push_back(warning);
  }

 private:
  bool has_checked_ = false;
};

}  // namespace courant
