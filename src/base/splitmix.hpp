#pragma once

#include <cstdint>

namespace courant {

/// A step of SplitMix64 (Steele, Lea and Flood 2014): a one-to-one scrambling of the bits.
constexpr std::uint64_t splitmix(std::uint64_t bits) {
  bits += 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

}  // namespace courant
