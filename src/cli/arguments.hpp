#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/text.hpp"

namespace courant {

/// What was typed for each parameter of a command. A value of the wrong form is a bad-input Error.
struct Arguments {
  std::map<std::string, Names> given;

  bool has(const std::string& name) const { return given.contains(name); }
  /// Empty if absent.
  std::string text(const std::string& name) const { return has(name) ? given.at(name)[0] : ""; }
  Names list(const std::string& name) const { return has(name) ? given.at(name) : Names{}; }
  /// A positive integer.
  std::optional<int> count(const std::string& name) const;
  /// A positive duration.
  std::optional<double> seconds(const std::string& name) const;
};

}  // namespace courant
