#pragma once

#include <vector>

#include "grid/block.hpp"

namespace courant {

/// The two values just beyond the ends of a piece of a line.
struct Beyond {
  double below = 0;
  double above = 0;
};

/// A value in a piece of a line, as a function of those.
struct Response {
  double at(const Beyond& beyond) const {
    return own + per_below * beyond.below + per_above * beyond.above;
  }

  double own = 0;
  double per_below = 0;
  double per_above = 0;
};

/// All that the rest of a line sees of a piece. By default it is empty, and passes values through.
struct LinePiece {
  Response first{0, 0, 1};
  Response last{0, 1, 0};
};

/// The reduced system of lines that are partitioned or cyclic. Neighbouring pieces are joined in
/// pairs up a binary tree of the ranks along the axis, and the values at the joints come back down.
class LineJoints {
 public:
  LineJoints(const Block& block, int axis);

  /// What lies beyond this rank's piece of each line. Overwrites `pieces`. Collective among the
  /// ranks along the axis.
  const std::vector<Beyond>& solve(std::vector<LinePiece>& pieces);

 private:
  /// The rank `distance` blocks further along the axis.
  int rank_at(int distance) const { return communicator_.rank() + distance * rank_stride_; }
  void join_from(int distance, std::vector<LinePiece>& pieces,
                 std::vector<LinePiece>& joints) const;
  void split_to(int distance, const std::vector<LinePiece>& joints);

  const Communicator& communicator_;
  bool is_cyclic_;
  int rank_stride_ = 1;
  int to_parent_ = 0;  ///< a distance along the axis; 0 at the root
  std::vector<int> to_children_;
  /// For each child: its first value and the last one before it, in terms of the joined piece.
  std::vector<std::vector<LinePiece>> joints_;
  std::vector<Beyond> beyond_;
  std::vector<Beyond> outgoing_;
};

}  // namespace courant
