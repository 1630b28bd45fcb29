#pragma once

#include <fmt/format.h>

#include <string>

#include "grid/block.hpp"

namespace courant {

/// The message for a field that has overflowed at `point` of `block`. The `remedy` is a scheme
/// with no step limit.
inline std::string describe_blow_up(const Block& block, const std::string& field,
                                    const Index3& point, const std::string& remedy = "tr-bdf2") {
  return fmt::format(
      "{} has blown up at {}.\n  Take smaller steps or choose \"{}\"; if it still does, "
      "the equation's own solution grows without bound.",
      field, block.grid().describe_point(block.global(point)), remedy);
}

}  // namespace courant
