// Operations on packs that xsimd lacks, or does slowly.
#pragma once

#include <utility>

#include "base/buffer.hpp"
#include "base/simd.hpp"

namespace courant {

/// a·b + c, rounded once where the CPU can. xsimd 9 fuses these for AVX2, but not for AVX-512.
inline Pack mul_add(const Pack& a, const Pack& b, const Pack& c) {
#ifdef __AVX512F__
  return _mm512_fmadd_pd(a, b, c);
#else
  return fma(a, b, c);
#endif
}

/// The lanes of `low` from `first` on, followed by the first ones of `high`.
template <Index first>
Pack lanes_from(const Pack& low, const Pack& high) {
  return [&]<Index... lane>(std::integer_sequence<Index, lane...>) {
    return Pack(__builtin_shufflevector(low.data, high.data, (first + lane)...));
  }
  (std::make_integer_sequence<Index, lanes>());
}

/// The values `offset` = ±1 from those of the aligned pack at `from`. With AVX-512 every other load
/// would straddle two cache lines, which costs more than a shuffle.
template <int offset>
Pack load_beside(const double* from) {
  if (lanes < line_doubles) return load(from + offset);
  const double* const low = offset < 0 ? from - lanes : from;
  return lanes_from<(offset + lanes) % lanes>(load(low), load(low + lanes));
}

}  // namespace courant
