#pragma once

#include <memory>

#include "linear/solver.hpp"
#include "models/flow/flow_state.hpp"
#include "models/flow/steady/equations.hpp"

namespace courant {

/// What the steady schemes share: the start, the end, and the count of their work.
class SteadyFlowModel : public FlowModel<SteadyModel> {
 public:
  void initialize() final;
  void solve() final;
  std::optional<SolverTally> solver() const final { return tally_; }
  std::vector<std::string> take_warnings() final { return std::exchange(warnings_, {}); }

 protected:
  SteadyFlowModel(const Block& block, const FlowSettings& settings, SolverSettings solver)
      : FlowModel(block, settings), solver_(std::move(solver)) {}

  /// Replaces the initial ψ and ω of `flow_` by steady ones.
  virtual void iterate() = 0;
  /// The initial state, as that of `equations`; and their state, as the result.
  void start(SteadyFlowEquations& equations);
  void finish(SteadyFlowEquations& equations);

  SolverSettings solver_;
  SolverTally tally_;

 private:
  std::vector<std::string> warnings_;
};

std::unique_ptr<SteadyModel> make_newton_flow(const Block& block, const FlowSettings& settings,
                                              const SolverSettings& solver);

/// The shares of their changes that one of Picard's iterations makes.
struct FlowRelaxation {
  double psi = 1;
  double omega = 1;
  double wall = 1;
};

/// Factors that suit `grid`.
FlowRelaxation default_relaxation(const Grid& grid, WallVorticity formula);

std::unique_ptr<SteadyModel> make_picard_flow(const Block& block, const FlowSettings& settings,
                                              const SolverSettings& solver,
                                              const FlowRelaxation& relaxation);

}  // namespace courant
