#pragma once

#include <map>
#include <string>
#include <vector>

#include "input/data/case_data.hpp"
#include "run/case.hpp"

namespace courant {

/// All that a case's equation knows of one point at t = 0.
struct LocalData {
  Index3 index{};
  Position spacing{1, 1, 1};
  /// Each of `Problem::fields`. On a mapped grid the velocity is along the grid's lines.
  std::vector<double> values;
  /// The slope of each field along each axis, in the order of `slope_names`, if formulas use them.
  std::vector<double> slopes;
};

/// The periodic grid of a frozen case.
struct FrozenGrid {
  /// 1 stands for as few as the scheme can work on.
  Index3 points{1, 1, 1};
  double refinement = 1;
};

/// Reads a case again, with its formulas fixed at one point and a small periodic grid for its own.
class Freezer {
 public:
  /// Throws a bad-input Error.
  explicit Freezer(const CaseSource& source);
  Freezer(const Freezer&) = delete;
  Freezer& operator=(const Freezer&) = delete;

  const Case& setup() const { return setup_; }
  /// The case as it was given, and the names that its formulas may use.
  Entry root() const { return document_.root(); }
  const Scope& scope() const { return bound_; }

  /// `settings` are further overrides.
  Problem freeze(const LocalData& data, const FrozenGrid& grid, const Names& settings = {}) const;
  /// The case itself, sides and all, on at most `cells` cells along each axis that has no list of
  /// nodes. The spacings in its formulas stay as they were.
  Problem coarsened(Index cells) const;
  /// The case on a `part` of its grid. It is read afresh, since a scheme may note where its sides
  /// are.
  Problem confined_to(const Grid& part) const;

 private:
  Problem read(const Names& settings, const std::map<std::string, Expr>& fixed) const;
  std::map<std::string, Expr> fixed_names(const LocalData& data, double refinement) const;
  std::string grid_table(const LocalData& data, const FrozenGrid& grid) const;
  std::string initial_table(const LocalData& data) const;
  std::string balanced_source(const Entry& source, const LocalData& data) const;
  std::string solver_table() const;

  CaseSource source_;
  Case setup_;
  Document document_;
  CaseData data_;
  Scope unbound_;
  Scope bound_;
};

}  // namespace courant
