#pragma once

#include <memory>
#include <vector>

#include "models/problem.hpp"

namespace courant {

/// A scheme's real step, past its start-up, as a function from one state to the next. It lives on
/// this rank alone, so the grid should be small.
class StepMap {
 public:
  /// Every component on every point: component after component, each with x fastest.
  using State = std::vector<double>;

  /// Throws an Error if the initial data cannot be used, or the first steps fail.
  StepMap(const Problem& problem, double dt);

  const Block& block() const { return *block_; }
  /// The names of `TimeModel::state`: the unknowns, on every time level.
  const Names& components() const { return components_; }
  /// The initial data, on every time level.
  const State& base() const { return base_; }

  /// `state` after `steps` steps, of which the first is an even one or, if `starts_odd`, an odd
  /// one. Throws a numerical failure if the scheme does.
  State advance(const State& state, int steps = 1, bool starts_odd = false);

 private:
  void fill_older_levels();
  State read_state();
  void write_state(const State& state);
  void take_steps(Index first, int count, double dt);

  std::unique_ptr<Block> block_;
  std::unique_ptr<TimeModel> model_;
  double dt_;
  Names components_;
  State base_;
  std::vector<double> numbers_;
};

}  // namespace courant
