#pragma once

#include <fmt/core.h>

#include <string>

#include "grid/block.hpp"

namespace courant {

/// The message for a field that has overflowed at `point` of `block`.
inline std::string describe_blow_up(const Block& block, const std::string& field,
                                    const Index3& point) {
  return fmt::format(
      "{} has blown up at {}.\n  Take smaller steps or choose \"tr-bdf2\"; if it still does, "
      "the equation's own solution grows without bound.",
      field, block.grid().describe_point(block.global(point)));
}

}  // namespace courant
