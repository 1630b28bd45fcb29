#pragma once

#include <string>

#include "input/scope.hpp"
#include "linear/solver.hpp"

namespace courant {

/// The last two are for time steps. They take one step of Picard's or of Newton's iteration.
enum class NonlinearMethod { newton, picard, newton_sor, sor_newton, lagged, linearized };

/// All that `[solver]` says.
struct SolverChoice {
  /// Its tolerance and its limit of iterations hold for the nonlinear iteration too.
  SolverSettings linear;
  NonlinearMethod nonlinear = NonlinearMethod::newton;
  /// Whether elimination along the one line of a 1D grid takes the place of `linear.method`.
  bool is_tridiagonal = false;
};

/// Reads `[solver]` for a problem on `grid`, and writes the defaults back.
SolverChoice read_solver(const Entry& table, const Scope& scope, const Grid& grid,
                         bool is_nonlinear);
/// The same for the equations of a time step. With `is_one_line` the default is "tridiagonal",
/// unless `table` has options that only "multigrid" can use.
SolverChoice read_step_solver(const Entry& table, const Scope& scope, const Grid& grid,
                              bool is_nonlinear, bool is_one_line);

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
