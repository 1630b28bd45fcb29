#pragma once

#include "models/hyperbolic/limiters.hpp"
#include "models/hyperbolic/pencil.hpp"

namespace courant {

/// Writes the ends of the limited slopes of `primitive` to `lower` and `flux`.
inline void reconstruct_faces(const Pencil& pencil, Limiter limiter, Span cells) {
  with_limiter(limiter, [&](auto limit) {
    const Index stride = pencil.stride;
    for (int c = 0; c < pencil.components; ++c) {
      const double* values = pencil.primitive[c];
      double* lower = pencil.lower[c];
      double* upper = pencil.flux[c];
      for_each_pack(cells, [=](Index n) {
        const Pack value = load(values + n);
        const Pack half = 0.5 * limit.slope(values, n, stride);
        store(lower + n, value - half);
        store(upper + n, value + half);
      });
    }
  });
}

}  // namespace courant
