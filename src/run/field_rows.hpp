#pragma once

#include <algorithm>

#include "base/buffer.hpp"
#include "run/field_reader.hpp"

namespace courant {

/// Calls `visit(j, k, values)` for each row of one field of `solution`, in memory order. Rows are
/// read many at a time, which is quick and needs no array of the block's size.
/// The values are readable up to a whole pack.
template <class Visit>
void for_each_field_row(const FieldReader& solution, std::size_t field, const Box& box,
                        Visit&& visit) {
  constexpr Index batch_points = 1 << 15;
  const Index rows = std::clamp<Index>(batch_points / box.count(0), 1, box.count(1));
  Buffer values(rows * box.count(0) + line_doubles);
  for_each_row(box, [&](Index j, Index k) {
    const Index row = (j - box.begin[1]) % rows;
    if (row == 0) {
      const Box batch = box.with(1, j, std::min(j + rows, box.end[1])).with(2, k, k + 1);
      solution.read(field, batch, values.data());
    }
    visit(j, k, values.data() + row * box.count(0));
  });
}

}  // namespace courant
