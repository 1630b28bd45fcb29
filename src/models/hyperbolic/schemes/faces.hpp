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

/// The second difference in a cell: the jump at its upper face less that at its lower.
inline Pack cell_bend(const Pencil& pencil, const double* row, Index cell) {
  return face_jump(pencil, row, cell) - face_jump(pencil, row, cell - pencil.stride);
}

/// λ = dt/h at a face.
inline Pack face_ratio(const Pencil& pencil, Index face) {
  return face_mean(pencil, pencil.ratio, face);
}

/// Sets `rows` to `value(component, entry)` on the packs of `span`.
template <class Value>
[[gnu::flatten]] void fill_rows(const Pencil& pencil, Rows rows, Span span, Value&& value) {
  for (int c = 0; c < pencil.components; ++c) {
    for_each_pack(span, [&](Index n) { store(rows[c] + n, value(c, n)); });
  }
}

/// out = the mean of `values` at each face.
inline void take_means(const Pencil& pencil, Rows values, Rows out, Span faces) {
  fill_rows(pencil, out, faces, [&](int c, Index n) { return face_mean(pencil, values[c], n); });
}

/// out = the jump of `values` across each face.
inline void take_jumps(const Pencil& pencil, Rows values, Rows out, Span faces) {
  fill_rows(pencil, out, faces, [&](int c, Index n) { return face_jump(pencil, values[c], n); });
}

/// For a scheme whose whole change is the pencil's `remainder`.
inline void clear_fluxes(const Pencil& pencil, Span faces) {
  fill_rows(pencil, pencil.flux, faces, [](int /*component*/, Index /*face*/) { return Pack(0); });
}

}  // namespace courant
