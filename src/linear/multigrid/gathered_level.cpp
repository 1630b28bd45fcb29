#include "linear/multigrid/gathered_level.hpp"

namespace courant {

GatheredLevel::GatheredLevel(const Block& block, const std::array<bool, 3>& axes,
                             Rediscretization problem, const MultigridSettings& settings)
    : ranks_(block.communicator()), merger_(block, axes) {
  const std::optional<Block>& merged = merger_.merged();
  Field state;
  if (problem.state != nullptr) {
    if (merged) state = Field(Layout(merged->count(), merged->dimensions(), 1));
    merger_.gather(*problem.state, state);
    problem.state = &state;
  }
  // The working ranks fail together, as on a formula with no value; those that wait must hear of
  // it.
  ranks_.agree([&] {
    if (!merged) return;
    a_.emplace(problem.stencil(*merged, problem.state));
    cycles_.emplace(hierarchy_.emplace(*a_, problem, settings, /*is_gathered=*/true));
    b_ = a_->make_vector();
    x_ = a_->make_vector();
  });
  depth_ = static_cast<std::size_t>(
      ranks_.max(hierarchy_ ? static_cast<double>(hierarchy_->depth()) : 0));
}

void GatheredLevel::correct(const Field& b, Field& x) {
  merger_.gather(b, b_);
  if (cycles_) cycles_->correct(b_, x_);
  merger_.scatter(x_, x);
}

void GatheredLevel::full_pass(const Field& b, Field& x, const MakeRightSide& right_side) {
  merger_.gather(b, b_);
  ranks_.agree([&] {
    if (cycles_) cycles_->full_pass(b_, x_, right_side);
  });
  merger_.scatter(x_, x);
}

}  // namespace courant
