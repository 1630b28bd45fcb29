#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "formula/expr.hpp"
#include "grid/grid.hpp"
#include "input/data/used_data.hpp"
#include "input/entry.hpp"

namespace courant {

/// Where and when a case is solved.
struct DataDemand {
  const Grid& grid;
  /// Whether the domain is the whole grid, and not a region of it.
  bool fills_grid = true;
  std::optional<double> end{};
  bool must_reach_end = false;
};

/// `[data]`: variables that tables and fields give. Local to the rank; every method throws a
/// bad-input Error with the place.
class CaseData {
 public:
  struct Variable {
    std::string name;
    Entry entry;
    std::filesystem::path file;
    std::shared_ptr<SampledData> samples;
    /// In terms of the file's axes.
    Expr value;
    /// The formulas that cannot do without it.
    std::vector<Entry> users{};
    /// The paths of all the formulas that have it.
    Names mentions{};
  };

  /// Opens the files, whose paths start from `folder`.
  CaseData(const Entry& table, const std::filesystem::path& folder);

  const std::vector<Variable>& variables() const { return variables_; }

  /// Refuses data along any axis but `coordinates`.
  void require_axes(const Names& coordinates) const;
  void note_formula(const Entry& entry, const Expr& expr);
  /// Extends the data to the ghosts and across periodic ends, and refuses any that the formulas
  /// noted are sure to need outside their range. Call it once, when the case has been read.
  void fit(const DataDemand& demand);
  /// After `fit`: the variables that formulas have, and what their files may mean otherwise.
  const std::vector<UsedData>& used() const { return used_; }
  const Names& warnings() const { return warnings_; }

 private:
  void note_use(const Variable& variable, const DataDemand& demand);

  std::vector<Variable> variables_;
  std::vector<UsedData> used_;
  Names warnings_;
};

}  // namespace courant
