#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "input/tables/csv_text.hpp"

namespace courant {

/// What the line of column names tells about the rows below it.
struct CsvHeader {
  char separator = ',';
  Names names;
  std::string variable;
  std::size_t abscissa = 0;  ///< the position of the variable's column
  std::size_t value = 0;     ///< and that of the column asked for
};

/// Finds the column names among titles and units, and leaves `lines` just before the first row of
/// numbers. Nothing if no line names either a variable or `column`.
std::optional<CsvHeader> read_csv_header(CsvLines& lines, const Names& variables,
                                         const std::string& column);

}  // namespace courant
