#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "linear/stencil.hpp"

namespace courant {

enum class Method {
  multigrid,
  fmg,
  amg,
  direct,
  cg,
  jacobi,
  gauss_seidel,
  sor,
  ssor,
  line_jacobi,
  line_gauss_seidel,
  line_sor,
  adi,
};

enum class Smoother { automatic, red_black, jacobi, zebra };

struct MultigridSettings {
  bool w_cycle = false;
  Smoother smoother = Smoother::automatic;
  int pre = 2;
  int post = 2;
  bool injection = false;

  bool operator==(const MultigridSettings&) const = default;
};

struct SolverSettings {
  Method method = Method::multigrid;
  double tolerance = 1e-10;
  Index max_iterations = 200;
  /// With any but the defaults, the solver keeps to geometric multigrid however slow it is.
  MultigridSettings multigrid;
  std::optional<double> omega;  ///< estimated from the iteration if absent
  int parameters = 0;           ///< ADI's cyclic shifts; 0 suits them to the spectrum
  std::string petsc;
};

/// The same problem on other grids, for multigrid. Both functions are collective.
struct Rediscretization {
  /// The operator on `block`, linearised about `state` (null if there is none).
  std::function<Stencil(const Block& block, const Field* state)> stencil;
  /// The solution that the finest operator was linearised about, on all the block's points.
  const Field* state = nullptr;
  /// Fills a vector with the right side on `block`. Only `fmg` uses it, and may do without.
  std::function<void(const Block& block, Field& b)> right_side;
  /// Whether `stencil` samples this rank's part of some fields of the finest grid. It then cannot
  /// serve another rank's points, so multigrid leaves its levels on all ranks.
  bool is_rank_local = false;
};

struct SolveReport {
  bool converged = false;
  Index iterations = 0;
  double residual = 0;  ///< the true one's 2-norm over the right side's
};

/// Solves A x = b for any number of right sides, with one set-up. For a singular A the right side
/// must be compatible, and x is found up to a constant. Collective.
class LinearSolver {
 public:
  virtual ~LinearSolver() = default;

  /// Improves the vector `x` until the residual is down to `tolerance` times |b| or to rounding.
  /// Not getting there is no error; the report says so.
  virtual SolveReport solve(const Field& b, Field& x, double tolerance) = 0;
  /// The method in words, with what it has chosen for itself.
  virtual std::string description() const = 0;
};

/// `a` must outlive the solver, and `use_petsc` must have been called. Collective.
std::unique_ptr<LinearSolver> make_solver(const Stencil& a, const SolverSettings& settings,
                                          const Rediscretization& coarse);

/// About how many arrays of the block's size that solver holds.
double solver_arrays(const SolverSettings& settings, int dimensions);

}  // namespace courant
