#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "models/hyperbolic/scheme.hpp"

namespace courant {

/// How the ghost cells beyond a side, or a part of one, are filled.
struct GhostRule {
  enum class Kind {
    copy,    ///< from the nearest cell
    mirror,  ///< from the mirror image, with the `odd` components changing sign
    given,   ///< `values` on the side itself
    exact,   ///< `values` at the ghost cells' own positions
  };

  Kind kind = Kind::copy;
  std::optional<Formula> where;
  std::vector<int> odd;
  /// One per field. With `copy` they are optional, and are functions of the copied state.
  std::vector<Formula> values;
};

/// All that defines a hyperbolic problem on its grid.
struct HyperbolicSettings {
  std::unique_ptr<const Law> law;
  Scheme scheme;
  std::vector<Formula> initial;  ///< one per field
  std::vector<Formula> source;   ///< one per component, in the fields; or none
  std::array<std::vector<GhostRule>, 6> sides;
};

}  // namespace courant
