#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/text.hpp"

namespace courant {

/// Whoever reads a table's file refuses a longer one unread.
constexpr std::size_t most_table_bytes = std::size_t{64} << 20;

/// One column of a table against its first column: two or more rows of finite numbers.
struct DataTable {
  std::string variable;           ///< what the first column holds, spelt as in `variables`
  std::vector<double> abscissas;  ///< strictly rising, whichever way the file runs
  std::vector<double> values;
  std::size_t lowest_line = 0;   ///< the file's line that holds `abscissas.front()`
  std::size_t highest_line = 0;  ///< the file's line that holds `abscissas.back()`
};

/// Reads a CSV file's bytes. Its first column is one of `variables`, and `column` names another,
/// in any letter case; it may be empty if there is only one other. Throws a bad-input Error that
/// starts with `name`, which stands for the file, and the line.
DataTable parse_table(std::string_view bytes, const std::string& name, const Names& variables,
                      std::string_view column);

/// A fault that was met in reading one of several columns.
struct ColumnError : Error {
  ColumnError(const Error& error, std::size_t position) : Error(error), column(position) {}

  std::size_t column;
};

/// The same for each of `columns`, in one pass. A fault of the text as a whole is a plain Error.
std::vector<DataTable> parse_tables(std::string_view bytes, const std::string& name,
                                    const Names& variables, const Names& columns);

}  // namespace courant
