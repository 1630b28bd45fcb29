#pragma once

#include <array>
#include <optional>
#include <vector>

#include "grid/block.hpp"
#include "grid/field.hpp"

namespace courant {

/// Joins neighbouring blocks in pairs along some axes, with one triple where their number is odd.
/// The first rank of each group takes all its points, and talks to no other group. Collective.
class BlockMerger {
 public:
  /// `block` must outlive it.
  BlockMerger(const Block& block, const std::array<bool, 3>& axes);

  /// The joined block, among the ranks that have one.
  const std::optional<Block>& merged() const { return merged_; }

  /// Both move the owned points only. Ranks without a joined block ignore `whole`.
  void gather(const Field& part, Field& whole);
  void scatter(const Field& whole, Field& part);

 private:
  void join(const RankGrid& ranks, const Communicator& leaders);

  const Block& block_;
  Communicator group_;
  std::vector<double> own_values_;
  // These are empty but on the first rank of the group.
  std::optional<Block> merged_;
  std::vector<Box> members_;  ///< in the joined block's indices
  std::vector<int> counts_;
  std::vector<int> starts_;
  std::vector<double> all_values_;
};

}  // namespace courant
