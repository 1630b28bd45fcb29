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
  std::string text(const std::string& name, const std::string& fallback = "") const {
    return has(name) ? given.at(name)[0] : fallback;
  }
  Names list(const std::string& name) const { return has(name) ? given.at(name) : Names{}; }
  /// A positive integer.
  std::optional<int> count(const std::string& name) const;
  /// Positive integers with commas between.
  std::vector<int> counts(const std::string& name) const;
  double positive(const std::string& name, double fallback) const;
  /// A positive duration.
  std::optional<double> seconds(const std::string& name) const;
};

/// The parts of `text` between the `mark`s, empty ones too.
Names split_at(const std::string& text, char mark);

}  // namespace courant
