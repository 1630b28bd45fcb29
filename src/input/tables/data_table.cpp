#include "input/tables/data_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "input/encoding.hpp"
#include "input/tables/csv_header.hpp"
#include "input/tables/csv_numbers.hpp"

namespace courant {
namespace {

/// Collects one column from the rows below its header.
class CsvRows {
 public:
  /// Each row is the one at `lines` when it is added.
  CsvRows(const CsvLines& lines, CsvHeader header)
      : lines_(lines), header_(std::move(header)), mark_(header_.separator) {
    table_.variable = header_.variable;
  }

  char separator() const { return header_.separator; }

  void add(const std::optional<Names>& cells) {
    if (!cells) throw lines_.error("the closing quote is missing; a cell cannot span lines");
    if (!cells->empty()) add_row(*cells);
  }

  DataTable finish() {
    if (table_.values.size() < 2) {
      throw lines_.error(fmt::format("a table needs two or more rows of numbers, but this has {}",
                                     table_.values.size()));
    }
    mark_.confirm();
    if (is_falling()) {
      std::ranges::reverse(table_.abscissas);
      std::ranges::reverse(table_.values);
      std::swap(table_.lowest_line, table_.highest_line);
    }
    return std::move(table_);
  }

 private:
  bool is_falling() const { return table_.abscissas[1] < table_.abscissas[0]; }

  void add_row(const Names& cells) {
    check_width(cells.size());
    table_.abscissas.push_back(number(cells, header_.abscissa));
    table_.values.push_back(number(cells, header_.value));
    if (table_.values.size() == 1) {
      table_.lowest_line = lines_.number();
    } else {
      check_order();
    }
    table_.highest_line = lines_.number();
  }

  /// Between spaces an empty cell leaves no trace, so no row may be short.
  void check_width(std::size_t cells) const {
    const std::size_t columns = header_.names.size();
    if (cells == columns || (cells < columns && header_.separator != ' ')) return;
    const bool may_be_split = cells > columns && header_.separator == ',';
    throw lines_.error(fmt::format(
        "the row has {} cell{} for {} column names{}", cells, cells == 1 ? "" : "s", columns,
        may_be_split ? "; with decimal commas, separate the cells by semicolons" : ""));
  }

  double number(const Names& cells, std::size_t column) {
    const std::string& name = header_.names[column];
    if (column >= cells.size() || cells[column].empty()) {
      throw lines_.error(
          fmt::format("column {} has a gap; fill it, or remove the row", in_quotes(name)));
    }
    const std::string& cell = cells[column];
    const auto value = number_in_cell(cell);
    if (!value) {
      throw lines_.error(fmt::format(
          "{} in column {} is not a finite number; {}", in_quotes(cell), in_quotes(name),
          starts_like_number(cell) ? "write it like -1234.5, with no unit or thousands separator"
                                   : "put one in, or remove the row"));
    }
    mark_.observe(cell, lines_);
    return *value;
  }

  void check_order() const {
    const double last = table_.abscissas.back();
    const double previous = table_.abscissas[table_.abscissas.size() - 2];
    if (last == previous) {
      throw lines_.error(fmt::format("{} = {} repeats line {}; keep one of the rows",
                                     table_.variable, last, table_.highest_line));
    }
    if ((last < previous) != is_falling()) {
      throw lines_.error(fmt::format("{} = {} is out of order after {} on line {}; sort the rows",
                                     table_.variable, last, previous, table_.highest_line));
    }
  }

  const CsvLines& lines_;
  CsvHeader header_;
  DecimalMark mark_;
  DataTable table_;
};

std::string text_of_table(std::string_view bytes, const std::string& name) {
  if (bytes.size() > most_table_bytes) {
    throw bad_input(
        fmt::format("{}: the table is larger than {}", name, format_bytes(most_table_bytes)));
  }
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0")) {
    throw bad_input(name + ": this is a workbook or an archive; save the table as CSV");
  }
  return plain_text(decode_text(bytes, name));
}

/// Leaves `lines` just before the first row of numbers.
CsvHeader require_header(CsvLines& lines, const Names& variables, const std::string& column) {
  CsvLines first = lines;
  first.advance();
  if (auto header = read_csv_header(lines, variables, plain_text(column)))
    return *std::move(header);
  throw first.error(fmt::format("the table needs a line of column names: {}, then {}",
                                join_words(variables),
                                column.empty() ? "that of the values" : in_quotes(column)));
}

/// Calls `work(n)` for each of `count` columns, and adds n to its Error.
template <class Work>
void for_each_column(std::size_t count, const Work& work) {
  for (std::size_t n = 0; n < count; ++n) {
    try {
      work(n);
    } catch (const Error& error) {
      throw ColumnError(error, n);
    }
  }
}

}  // namespace

std::vector<DataTable> parse_tables(std::string_view bytes, const std::string& name,
                                    const Names& variables, const Names& columns) {
  const std::string text = text_of_table(bytes, name);
  CsvLines lines(text, name);
  if (!CsvLines(lines).advance()) throw bad_input(name + ": the file is empty");
  std::vector<CsvRows> rows;
  std::vector<std::size_t> lines_above;
  for_each_column(columns.size(), [&](std::size_t n) {
    CsvLines start = lines;
    rows.emplace_back(lines, require_header(start, variables, columns[n]));
    lines_above.push_back(start.number());
  });
  while (lines.advance()) {
    // A bare "#" would not do for comments: "#N/A" is a spreadsheet's gap.
    if (lines.line().starts_with("# ")) continue;
    std::map<char, std::optional<Names>> cells;  // by separator
    for_each_column(columns.size(), [&](std::size_t n) {
      if (lines.number() <= lines_above[n]) return;
      const auto [found, is_new] = cells.try_emplace(rows[n].separator());
      if (is_new) found->second = split_cells(lines.line(), found->first);
      rows[n].add(found->second);
    });
  }
  std::vector<DataTable> tables;
  for_each_column(columns.size(), [&](std::size_t n) { tables.push_back(rows[n].finish()); });
  return tables;
}

DataTable parse_table(std::string_view bytes, const std::string& name, const Names& variables,
                      std::string_view column) {
  return std::move(parse_tables(bytes, name, variables, {std::string(column)}).front());
}

}  // namespace courant
