#pragma once

#include "input/entry.hpp"

namespace courant {

/// The refusal, at `scheme.name`, of a case that lacks `what`.
inline Error scheme_needs(const Entry& root, const std::string& what) {
  const Entry name = root.table("scheme").require("name");
  return name.error(in_quotes(name.text()) + " needs " + what + ".\n  Use another scheme.");
}

}  // namespace courant
