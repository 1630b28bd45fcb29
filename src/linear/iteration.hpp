#pragma once

#include <optional>
#include <string>
#include <vector>

#include "linear/petsc.hpp"

namespace courant {

/// When an iteration is to stop.
struct Goal {
  double reduction = 0;  ///< of the first residual
  Index most_iterations = 0;
  /// Whether to go on while progress is slow, as there is no better method to turn to.
  bool is_patient = true;
  std::optional<double> first_residual = std::nullopt;  ///< its 2-norm, if that is known
  bool is_from_zero = false;                            ///< whether x is zero at first
};

struct Headway {
  Index iterations = 0;
  bool reached_goal = false;  ///< by the method's own measure of the residual
  std::optional<double> true_residual = std::nullopt;  ///< the 2-norm of b − A x, if that is known
};

/// One way of improving a solution, set up for one operator. Collective.
class Iteration {
 public:
  virtual ~Iteration() = default;

  virtual Headway iterate(const Field& b, Field& x, const Goal& goal) = 0;
  virtual std::string description() const = 0;
};

/// A KSP that stops at a `Goal`.
class GoalKsp {
 public:
  /// Progress is slow when `window` iterations gain less than `slow_rate` each. `prefix` is for the
  /// options that this one reads.
  GoalKsp(const Block& block, const char* prefix, KSPType type, int window, double slow_rate);
  GoalKsp(const GoalKsp&) = delete;
  GoalKsp& operator=(const GoalKsp&) = delete;

  KSP handle() const { return ksp_; }
  PC preconditioner() const;
  /// Lets the user's options override what has been set.
  void read_options();
  /// Both throw OutOfMemory.
  void set_up();
  Headway solve(Vec b, Vec x, const Goal& goal);

 private:
  KSPConvergedReason judge(PetscInt iteration, double residual);

  Owned<KSP> ksp_;
  int window_;
  double slow_rate_;
  Goal goal_;
  std::vector<double> residuals_;
};

}  // namespace courant
