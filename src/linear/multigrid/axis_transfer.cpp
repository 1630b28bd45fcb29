#include "linear/multigrid/axis_transfer.hpp"

#include <algorithm>

#include "linear/multigrid/coarsening.hpp"

namespace courant {
namespace {

/// One axis of a pair of levels. Indices are local.
class AxisPair {
 public:
  AxisPair(const Stencil& fine, const Stencil& coarse, int axis)
      : fine_(fine),
        coarse_(coarse),
        axis_(axis),
        first_(coarse.block->touches({axis, false}) ? coarse.unknowns.begin[axis] : -1),
        last_(coarse.block->touches({axis, true}) ? coarse.unknowns.end[axis] - 1
                                                  : coarse.block->count()[axis]) {}

  /// `link(i)` for each unknown, if the axis is coarsened at all.
  template <class MakeLink>
  Links links(MakeLink&& link) const {
    Links all(fine_.block->count()[axis_]);
    const bool is_coarsened = line(fine_).cells() != line(coarse_).cells();
    for (Index i = fine_.unknowns.begin[axis_]; i < fine_.unknowns.end[axis_]; ++i) {
      all[i] = is_coarsened ? link(i) : Link{i, 1, 0};
      if (!is_unknown(all[i].below)) all[i].first = 0;
      if (!is_unknown(all[i].below + 1)) all[i].second = 0;
    }
    return all;
  }

  /// The coarse point whose anchor is at or before `i`.
  Index parent(Index i) const {
    const Index global = fine_.block->offset()[axis_] + i;
    const Index cells = line(coarse_).cells();
    return (global == line(fine_).cells() ? cells : std::min(global / 2, cells - 1)) -
           coarse_.block->offset()[axis_];
  }
  bool is_on_parent(Index i) const { return position(fine_, i) == position(coarse_, parent(i)); }

  Link linear(Index i) const {
    const Index below = parent(i) - (position(fine_, i) < position(coarse_, parent(i)) ? 1 : 0);
    return between(i, std::max<Index>(below, -1));
  }

  Link for_correction(Index i) const {
    Link link = linear(i);
    if (line(fine_).centering() == Centering::node) return link;
    // The ghost cell is a mirror image: equal behind an insulated side, opposite behind a held one.
    const auto image = [&](bool is_upper) {
      return 1 - 2 * coarse_.hold[Side{axis_, is_upper}.number()];
    };
    if (link.below < first_) link.second += image(false) * link.first;
    if (link.below >= last_) link.first += image(true) * link.second;
    return link;
  }

  Link for_solution(Index i) const {
    if (first_ >= last_) return {first_, 1, 0};
    return between(i, std::clamp(linear(i).below, first_, last_ - 1));
  }

  /// Turns the weights of an interpolation into those of its transpose.
  Link transposed(Index i, const Link& link) const {
    const auto share = [&](double weight, Index point) {
      return is_unknown(point) ? weight * volume(fine_, i) / volume(coarse_, point) : 0;
    };
    return {link.below, share(link.first, link.below), share(link.second, link.below + 1)};
  }

 private:
  const Axis& line(const Stencil& level) const { return level.block->grid().axes[axis_]; }
  double position(const Stencil& level, Index i) const {
    return line(level).position(level.block->offset()[axis_] + i);
  }
  double volume(const Stencil& level, Index i) const {
    return level.block->grid().volume(axis_, level.block->offset()[axis_] + i);
  }
  bool is_unknown(Index coarse_point) const {
    return coarse_point >= first_ && coarse_point <= last_;
  }

  Link between(Index i, Index below) const {
    const double start = position(coarse_, below);
    const double share = (position(fine_, i) - start) / (position(coarse_, below + 1) - start);
    return {below, 1 - share, share};
  }

  const Stencil& fine_;
  const Stencil& coarse_;
  int axis_;
  Index first_;  ///< the coarse unknowns within reach, ghosts included
  Index last_;
};

}  // namespace

Links correction_links(const Stencil& fine, const Stencil& coarse, int axis) {
  const AxisPair pair(fine, coarse, axis);
  return pair.links([&](Index i) { return pair.for_correction(i); });
}

Links solution_links(const Stencil& fine, const Stencil& coarse, int axis) {
  const AxisPair pair(fine, coarse, axis);
  return pair.links([&](Index i) { return pair.for_solution(i); });
}

Links full_weighting_links(const Stencil& fine, const Stencil& coarse, int axis) {
  const AxisPair pair(fine, coarse, axis);
  return pair.links([&](Index i) { return pair.transposed(i, pair.for_correction(i)); });
}

Links injection_links(const Stencil& fine, const Stencil& coarse, int axis) {
  const AxisPair pair(fine, coarse, axis);
  const bool has_cells = fine.block->grid().axes[axis].centering() == Centering::cell;
  return pair.links([&](Index i) -> Link {
    if (has_cells) return pair.transposed(i, {pair.parent(i), 1, 0});
    return {pair.parent(i), pair.is_on_parent(i) ? 1.0 : 0.0, 0};
  });
}

}  // namespace courant
