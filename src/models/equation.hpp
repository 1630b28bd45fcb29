#pragma once

#include <string>
#include <vector>

#include "input/scope.hpp"
#include "models/problem.hpp"

namespace courant {

/// What `courant schemes` says of one scheme.
struct SchemeInfo {
  struct Option {
    std::string name;
    /// The accepted words, the default first; empty for a number.
    Names values;
  };

  std::string name;
  std::vector<Option> options;
  int order = 1;
  std::string stability;  ///< the limit, in words
  std::vector<int> dimensions{1, 2, 3};
  std::string reference;
};

/// One value of `equation.type`.
struct Equation {
  std::string name;
  /// Reads `[grid]`, `[equation]`, `[initial]`, `[exact]`, `[boundary]` and `[scheme]` from the
  /// case's `root`, and binds `scope` to the grid.
  Problem (*read)(const Entry& root, Scope& scope);
  /// The default comes first.
  std::vector<SchemeInfo> (*schemes)();
  /// Other names that are accepted.
  Names aliases = {};
};

}  // namespace courant
