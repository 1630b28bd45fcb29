#pragma once

#include <optional>

#include "io/json.hpp"

namespace courant {

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace courant
