#pragma once

#include <string_view>
#include <vector>

#include "models/hyperbolic/pencil.hpp"

namespace courant {

struct Limiter {
  using Stage = void (*)(const Pencil& pencil, Span cells);

  std::string_view name;
  /// Writes the limited slopes of `primitive` to `lower`.
  Stage slopes;
  /// Writes the ends of those slopes to `lower` and `flux`.
  Stage face_values;
};

/// The default comes first.
const std::vector<Limiter>& limiters();

}  // namespace courant
