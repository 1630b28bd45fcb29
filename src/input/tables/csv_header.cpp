#include "input/tables/csv_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "base/unicode.hpp"
#include "input/encoding.hpp"
#include "input/tables/csv_numbers.hpp"

namespace courant {
namespace {

constexpr std::size_t most_lines_above_rows = 1000;

using ColumnPositions = std::vector<std::size_t>;

/// "Level (m)" and "level [m]" as "level".
std::string bare_column_name(std::string_view name) {
  return canonical_name(trimmed(name.substr(0, name.find_first_of("(["))));
}

/// The columns that match `wanted` best: exactly, or in another letter case, or without a unit.
ColumnPositions columns_named(const Names& names, const std::string& wanted) {
  const std::string loose = canonical_name(wanted);
  ColumnPositions exact, in_any_case, without_unit;
  for (std::size_t n = 0; n < names.size(); ++n) {
    if (names[n] == wanted) exact.push_back(n);
    if (canonical_name(names[n]) == loose) in_any_case.push_back(n);
    if (bare_column_name(names[n]) == loose) without_unit.push_back(n);
  }
  return !exact.empty() ? exact : !in_any_case.empty() ? in_any_case : without_unit;
}

/// One way to take one line for the column names.
class HeaderCandidate {
 public:
  HeaderCandidate(const CsvLines& place, char separator, const Names& variables,
                  const std::string& column)
      : place_(place), separator_(separator) {
    std::string_view line = place.line();
    if (line.starts_with("# ") || line.starts_with("% ")) line.remove_prefix(2);
    names_ = split_cells(line, separator).value_or(Names{});
    if (names_.size() < 2) return;
    if (names_[0].size() > 1 && names_[0].starts_with('#')) names_[0].erase(0, 1);
    if (separator == ' ') join_units();
    if (!column.empty()) values_ = columns_named(names_, column);
    find_abscissas(variables);
    if (column.empty() && !abscissas_.empty() && abscissas_[0] == 0) take_other_columns();
  }

  /// How many of the two columns it has.
  int score() const { return (abscissas_.empty() ? 0 : 1) + (values_.empty() ? 0 : 1); }

  /// Whether `line` is meant as a row of numbers, be it a faulty one, rather than of units.
  bool heads(std::string_view line) const {
    if (score() < 2 || line.starts_with("# ")) return false;
    auto cells = split_cells(line, separator_);
    if (!cells) return true;
    cells->resize(names_.size());
    return starts_like_number((*cells)[abscissas_[0]]) || number_in_cell((*cells)[values_[0]]);
  }

  CsvHeader accept(const Names& variables, const std::string& column) const {
    if (abscissas_.empty()) {
      throw place_.error(fmt::format("the first column must be {}, but is {}",
                                     join_words(variables), in_quotes(names_[0])));
    }
    if (abscissas_.size() > 1) {
      throw place_.error(fmt::format("the variable could be in {}; keep one, or put it first",
                                     listed(abscissas_)));
    }
    if (column.empty() && values_.size() != 1) {
      throw place_.error("name the column to read with the key \"column\"" +
                         suggestion("", other_names()));
    }
    if (values_.empty()) throw missing(column);
    if (values_.size() > 1) {
      throw place_.error(
          fmt::format("{} could be {}; rename one", in_quotes(column), listed(values_)));
    }
    return {separator_, names_, variable_, abscissas_[0], values_[0]};
  }

 private:
  /// Between spaces, "t (s)" is still one name.
  void join_units() {
    Names whole;
    for (const std::string& name : names_) {
      if (!whole.empty() && name.find_first_of("([") == 0) {
        whole.back() += ' ' + name;
      } else {
        whole.push_back(name);
      }
    }
    names_ = whole;
  }

  /// The first column if it is a variable's; otherwise every column that is.
  void find_abscissas(const Names& variables) {
    Names others = names_;
    if (values_.size() == 1) others[values_[0]].clear();
    for (const std::string& variable : variables) {
      ColumnPositions found = columns_named(others, variable);
      if (variable == "t" && (found.empty() || bare_column_name(others[0]) == "time")) {
        found = columns_named(others, "time");
      }
      if (found.empty()) continue;
      variable_ = variable;
      if (found[0] == 0) {
        abscissas_ = {0};
        return;
      }
      abscissas_ = joined(abscissas_, found);
    }
  }

  void take_other_columns() {
    for (std::size_t n = 1; n < names_.size(); ++n) {
      if (!names_[n].empty()) values_.push_back(n);
    }
  }

  Names other_names() const {
    Names others = names_;
    others[abscissas_[0]].clear();
    std::erase(others, "");
    return others;
  }

  std::string listed(const ColumnPositions& positions) const {
    const auto one = [&](std::size_t n) {
      return fmt::format("column {} ({})", n + 1, in_quotes(names_[n]));
    };
    return join_words({one(positions[0]), one(positions[1])});
  }

  Error missing(const std::string& column) const {
    const bool is_garbled = place_.line().find(replacement_character) != std::string_view::npos;
    return place_.error("there is no column " + in_quotes(column) +
                        (is_garbled ? "; the line is not UTF-8, so save the file as UTF-8"
                                    : suggestion(column, other_names())));
  }

  CsvLines place_;
  char separator_;
  Names names_;
  std::string variable_;
  ColumnPositions abscissas_;
  ColumnPositions values_;
};

/// The separator in Excel's line `sep=;`, if it is a single byte.
std::optional<char> declared_separator(std::string_view line) {
  if (line.starts_with('"')) line.remove_prefix(1);
  if (line.size() < 5 || canonical_name(line.substr(0, 4)) != "sep=") return std::nullopt;
  return is_utf8(line.substr(4, 1)) ? std::optional(line[4]) : std::nullopt;
}

}  // namespace

std::optional<CsvHeader> read_csv_header(CsvLines& lines, const Names& variables,
                                         const std::string& column) {
  // Among equals the last candidate wins: the lowest line, and on it the surest separator.
  std::string separators = " ,;\t";
  std::optional<HeaderCandidate> best;
  for (CsvLines next = lines; next.advance(); lines = next) {
    if (best && best->heads(next.line())) break;
    if (next.number() > most_lines_above_rows) {
      if (!best || best->score() < 2) break;
      throw next.error(
          fmt::format("the numbers must start within {} lines", most_lines_above_rows + 1));
    }
    if (const auto declared = declared_separator(next.line())) separators = *declared;
    for (const char separator : separators) {
      const HeaderCandidate candidate(next, separator, variables, column);
      if (candidate.score() >= (best ? best->score() : 1)) best = candidate;
    }
  }
  if (!best) return std::nullopt;
  return best->accept(variables, column);
}

}  // namespace courant
