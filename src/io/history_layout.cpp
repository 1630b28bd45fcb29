#include "io/history_layout.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "base/parse_number.hpp"
#include "io/csv.hpp"

namespace courant {
namespace {

/// Even one that a double cannot hold.
bool spells_number(std::string_view cell) {
  if (cell.starts_with('+')) cell.remove_prefix(1);
  double value = 0;
  const char* const end = cell.data() + cell.size();
  return !cell.empty() && std::from_chars(cell.data(), end, value).ptr == end;
}

/// Whether the mark in `cell` may group thousands, as in 1.234 and 12,345.
bool may_be_grouped(std::string_view cell) {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  const std::size_t mark = cell.find_first_of(".,");
  return mark >= 1 && mark <= 3 && cell.size() == mark + 4 && cell[0] != '0' &&
         parse_number<unsigned>(cell.substr(mark + 1));
}

/// Programs that hold a table as floats write 12.0 or 1.2e+01.
std::optional<Index> step_in_cell(std::string cell) {
  if (may_be_grouped(cell)) return std::nullopt;
  std::ranges::replace(cell, ',', '.');
  const std::optional<double> step = parse_number<double>(cell);
  if (!step || !(*step >= 0 && *step < 1e18) || *step != std::floor(*step)) return std::nullopt;
  return static_cast<Index>(*step);
}

}  // namespace

std::optional<HistoryLayout> HistoryLayout::from_header(std::string_view line, const Names& own) {
  if (line.starts_with('#')) return std::nullopt;
  for (const char separator : {',', ';', '\t', '|', ' '}) {
    HistoryLayout layout(csv_cells(line, separator), separator, own);
    const bool has_step = std::ranges::count(layout.columns_, own.front()) > 0;
    if (has_step && std::ranges::count(layout.is_own_, true) > 1) return layout;
  }
  return std::nullopt;
}

HistoryLayout::HistoryLayout(Names columns, char separator, const Names& own)
    : columns_(std::move(columns)),
      separator_(separator),
      is_own_(columns_.size(), false),
      is_standard_(separator == ',') {
  for (std::size_t n = 0; n < own.size(); ++n) {
    auto found = std::ranges::find(columns_, own[n]);
    if (found == columns_.end()) {
      found = std::ranges::find_if(columns_, [&](const std::string& name) {
        return canonical_name(name) == canonical_name(own[n]) && std::ranges::count(own, name) == 0;
      });
      if (found == columns_.end()) continue;
      *found = own[n];
      is_standard_ = false;
    }
    const auto column = static_cast<std::size_t>(found - columns_.begin());
    is_own_[column] = true;
    if (n == 0) step_column_ = column;
    has_own_order_ = has_own_order_ && column == n;
    fewest_cells_ = std::max(fewest_cells_, column + 1);
  }
}

std::optional<HistoryRow> HistoryLayout::read_row(std::string_view line) const {
  std::optional<HistoryRow> row = row_from(csv_cells(line, separator_));
  const std::size_t hash = line.find('#');
  if ((!row || row->is_altered) && hash != std::string_view::npos) {
    std::optional<HistoryRow> before = row_from(csv_cells(line.substr(0, hash), separator_));
    if (before) before->remark = line.substr(hash);
    if (before && (!row || !before->is_altered)) return before;
  }
  // A run goes on with commas in a file that was saved under it.
  if (!row && separator_ != ',' && has_own_order_) return row_from(csv_cells(line, ','));
  return row;
}

std::optional<HistoryRow> HistoryLayout::row_from(Names cells) const {
  if (cells.size() < fewest_cells_) return std::nullopt;
  const std::optional<Index> step = step_in_cell(cells[step_column_]);
  if (!step) return std::nullopt;
  HistoryRow row{.step = *step, .cells = std::move(cells), .remark = {}};
  for (; row.cells.size() > columns_.size(); row.cells.pop_back()) {
    if (spells_number(row.cells.back())) return std::nullopt;  // The cells may have shifted.
    row.is_altered = row.is_altered || !row.cells.back().empty();
  }
  row.cells.resize(columns_.size());
  standardize_numbers(row);
  return row;
}

/// A cell of the run's that is not surely one number becomes empty.
void HistoryLayout::standardize_numbers(HistoryRow& row) const {
  const auto has_mark = [&](char mark) {
    for (std::size_t n = 0; n < columns_.size(); ++n) {
      if (is_own_[n] && row.cells[n].find(mark) != std::string::npos) return true;
    }
    return false;
  };
  const bool has_both_marks = has_mark(',') && has_mark('.');
  for (std::size_t n = 0; n < columns_.size(); ++n) {
    if (!is_own_[n] || row.cells[n].empty()) continue;
    std::string number = row.cells[n];
    std::ranges::replace(number, ',', '.');
    if (!spells_number(number) || (has_both_marks && may_be_grouped(number))) number.clear();
    row.is_altered = row.is_altered || number != row.cells[n];
    row.cells[n] = std::move(number);
  }
}

bool HistoryLayout::has_additions(const HistoryRow& row) const {
  for (std::size_t n = 0; n < columns_.size(); ++n) {
    if (!is_own_[n] && !row.cells[n].empty()) return true;
  }
  return row.is_altered || !row.remark.empty();
}

bool HistoryLayout::is_blank(std::string_view line) const {
  return std::ranges::all_of(csv_cells(line, separator_),
                             [](const std::string& cell) { return cell.empty(); });
}

bool HistoryLayout::is_comment(std::string_view line) const {
  return csv_cells(line, separator_).front().starts_with('#');
}

}  // namespace courant
