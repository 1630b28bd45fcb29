#pragma once

// g++ 12 takes the deliberately undefined vectors in its own intrinsics for mistakes.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

#include "base/index.hpp"

namespace courant {

/// As many doubles as one instruction of the target CPU handles. Write `Pack(x)` for x in every
/// lane, never `Pack{x}`, which is a list of lanes.
using Pack = xsimd::batch<double>;
using Mask = xsimd::batch_bool<double>;

constexpr Index lanes = Pack::size;

inline Pack load(const double* from) { return Pack::load_unaligned(from); }
inline void store(double* to, const Pack& value) { value.store_unaligned(to); }

inline double lane_sum(const Pack& value) {
#if XSIMD_VERSION_MAJOR >= 9
  return xsimd::reduce_add(value);
#else
  return xsimd::hadd(value);
#endif
}

/// Starts to bring a cache line in from memory.
inline void prefetch(const double* address) {
  __builtin_prefetch(address, 0, 2);
  asm volatile("");  // or g++ drops a loop of prefetches as having no effect
}

/// Which lanes come before the `count`th: all of them, except at the end of a row.
inline Mask first_lanes(Index count) {
  static constexpr std::array<double, 8> numbers{0, 1, 2, 3, 4, 5, 6, 7};
  static_assert(lanes <= Index{numbers.size()});
  return load(numbers.data()) < Pack(static_cast<double>(count));
}

}  // namespace courant
