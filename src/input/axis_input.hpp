#pragma once

#include <optional>
#include <string>

#include "grid/axis.hpp"
#include "input/scope.hpp"

namespace courant {

/// What is known of an axis before its own entry is read.
struct AxisRequest {
  std::string name;
  Entry entry;
  std::optional<Entry> cells;
  Centering centering;
};

/// Reads one axis of the `[grid]` `table`: a range, a range with a map, or a list of nodes.
Axis read_axis(const AxisRequest& request, const Entry& table, const Scope& scope);

}  // namespace courant
