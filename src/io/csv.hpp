// CSV after RFC 4180, as people and spreadsheets leave it.
#pragma once

#include <fstream>
#include <optional>
#include <string>
#include <string_view>

#include "base/text.hpp"
#include "io/files.hpp"

namespace courant {

/// The cells with commas between them, quoted where they need it, and no line break at the end.
std::string csv_line(const Names& cells);

/// The cells of `record`, without their quotes and the blanks around them. A blank as `separator`
/// stands for any number of them.
Names csv_cells(std::string_view record, char separator);

struct CsvRecord {
  std::string text;
  std::string end;  ///< its line break; empty if the file ends without one
};

/// Reads a file of any length by records: lines, or several that a quoted cell spans.
class CsvRecords {
 public:
  /// Throws a file failure, as `next` does.
  explicit CsvRecords(const Path& path);

  std::optional<CsvRecord> next();

 private:
  std::optional<CsvRecord> next_line();

  Path path_;
  std::ifstream file_;
};

}  // namespace courant
