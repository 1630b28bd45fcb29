// Means and jumps of a pencil's rows, of which the classical schemes are made.
#pragma once

#include "models/hyperbolic/pencil.hpp"

namespace courant {

inline Pack face_mean(const Pencil& pencil, const double* row, Index face) {
  return 0.5 * (load(row + face) + load(row + face + pencil.stride));
}

inline Pack face_jump(const Pencil& pencil, const double* row, Index face) {
  return load(row + face + pencil.stride) - load(row + face);
}

/// Sets `rows` to `value(component, entry)` on the packs of `span`.
template <class Value>
[[gnu::flatten]] void fill_rows(const Pencil& pencil, Rows rows, Span span, Value&& value) {
  for (int c = 0; c < pencil.components; ++c) {
    for_each_pack(span, [&](Index n) { store(rows[c] + n, value(c, n)); });
  }
}

}  // namespace courant
