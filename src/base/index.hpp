#pragma once

#include <array>
#include <cstdint>

namespace courant {

using Index = std::int64_t;

/// Every grid has three axes; the unused ones have extent 1.
using Index3 = std::array<Index, 3>;

constexpr Index round_up(Index value, Index multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

}  // namespace courant
