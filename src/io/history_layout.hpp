#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/index.hpp"
#include "base/text.hpp"

namespace courant {

struct HistoryRow {
  Index step = 0;
  Names cells;              ///< one for each column, with decimal points in the run's own
  std::string remark;       ///< "# ..." after the last cell
  bool is_altered = false;  ///< whether these two say less than the line did, or say it otherwise
};

/// The columns of a history that was found in a folder, and how its rows are spelt.
class HistoryLayout {
 public:
  /// Nothing unless `line` names "step" and more. `own` are the run's columns, from "step" on.
  static std::optional<HistoryLayout> from_header(std::string_view line, const Names& own);

  /// The file's; those that are the run's own are spelt as it spells them.
  const Names& columns() const { return columns_; }
  /// Whether the header has commas, and the run's spelling.
  bool is_standard() const { return is_standard_; }

  /// Nothing if the line has no step, or its cells cannot be matched with the columns.
  std::optional<HistoryRow> read_row(std::string_view line) const;
  /// Whether the row has something that a run would not write again.
  bool has_additions(const HistoryRow& row) const;
  /// Whether all of the line's cells are empty.
  bool is_blank(std::string_view line) const;
  bool is_comment(std::string_view line) const;

 private:
  HistoryLayout(Names columns, char separator, const Names& own);
  std::optional<HistoryRow> row_from(Names cells) const;
  void standardize_numbers(HistoryRow& row) const;

  Names columns_;
  char separator_;
  std::vector<bool> is_own_;
  std::size_t step_column_ = 0;
  std::size_t fewest_cells_ = 0;  ///< up to the last of the run's own
  bool is_standard_;
  bool has_own_order_ = true;
};

}  // namespace courant
