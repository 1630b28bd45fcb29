#pragma once

#include <utility>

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

}  // namespace courant
