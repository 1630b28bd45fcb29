#pragma once

#include <string>

#include "input/scope.hpp"
#include "linear/solver.hpp"

namespace courant {

enum class NonlinearMethod { newton, picard, newton_sor, sor_newton };

/// All that `[solver]` says.
struct SolverChoice {
  /// Its tolerance and its limit of iterations hold for the nonlinear iteration too.
  SolverSettings linear;
  NonlinearMethod nonlinear = NonlinearMethod::newton;
};

/// Reads `[solver]` for a problem on `grid`, and writes the defaults back.
SolverChoice read_solver(const Entry& table, const Scope& scope, const Grid& grid,
                         bool is_nonlinear);

/// As a case spells them.
const std::string& name_of(Method method);
const std::string& name_of(NonlinearMethod method);

/// "1 iteration", or "12 iterations".
std::string iterations_in_words(Index count);

/// The failure of a linear solve that ended with `report`, with what to try. `method` is the
/// solver's description.
Error not_converged(const SolverSettings& settings, const std::string& method,
                    const SolveReport& report);

}  // namespace courant
