#pragma once

#include <array>

#include "models/hyperbolic/pencil.hpp"

namespace courant {

/// Where a pencil's entries lie in `count` fields, for stages that work on the fields themselves.
/// `Value` is `double`, or `const double` if they are only read. Entries must start a pack.
template <class Value, std::size_t count>
class PencilCells {
 public:
  /// `data` has each field's first owned point.
  PencilCells(const Pencil& pencil, std::array<Value*, count> data)
      : rows_(data),
        step_(pencil.pack_step() / lanes),
        owned_(pencil.cells()),
        is_narrow_(pencil.width() < pencil.stride),
        in_use_(first_lanes(is_narrow_ ? pencil.width() : lanes)) {
    for (Value*& row : rows_) row += pencil.first_offset();
  }

  /// Lanes past the end of a row repeat the first lane.
  Pack read(int field, Index entry) const {
    const double* values = at(field, entry);
    return is_narrow_ ? select(in_use_, load(values), Pack(*values)) : load(values);
  }

  /// Writes those lanes of `packs[i]` to each field `i` that the pencil owns.
  template <class Packs>
  void write(Index entry, const Packs& packs) const {
    if (!is_narrow_ && owned_.holds_pack(entry)) [[likely]] {
#pragma GCC unroll 5
      for (std::size_t c = 0; c < count; ++c) store(at(c, entry), packs[c]);
      return;
    }
    const Mask is_owned = in_use_ && owned_.lanes_of_pack(entry);
#pragma GCC unroll 5
    for (std::size_t c = 0; c < count; ++c) {
      store(at(c, entry), select(is_owned, packs[c], load(at(c, entry))));
    }
  }

 private:
  Value* at(std::size_t field, Index entry) const { return rows_[field] + entry * step_; }

  std::array<Value*, count> rows_;
  Index step_;  ///< doubles for each entry
  Span owned_;
  bool is_narrow_;
  Mask in_use_;
};

/// The cells before those of `pack`, which follows `previous` in a pencil with this `stride`.
template <Index stride>
Pack cells_before(const Pack& previous, const Pack& pack) {
  return lanes_from<lanes - stride>(previous, pack);
}

template <Index stride>
Pack cells_after(const Pack& pack, const Pack& next) {
  return lanes_from<stride>(pack, next);
}

/// Calls `work(stride)` with the pencil's stride as a constant.
template <int dimensions, class Work>
auto with_stride(const Pencil& pencil, Work&& work) {
  if constexpr (dimensions > 1) {
    if (pencil.axis > 0) return work(std::integral_constant<Index, lanes>());
  }
  return work(std::integral_constant<Index, 1>());
}

}  // namespace courant
