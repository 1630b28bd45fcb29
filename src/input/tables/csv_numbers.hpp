#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "input/tables/csv_text.hpp"

namespace courant {

/// The finite number that `cell` holds, with a decimal point or a decimal comma.
std::optional<double> number_in_cell(std::string_view cell);

/// Whether `cell` has a digit before any letter, so that it is meant as a number.
bool starts_like_number(std::string_view cell);

/// Makes sure that a table has one decimal mark, and that it is not a thousands separator.
class DecimalMark {
 public:
  explicit DecimalMark(char separator) : usual_(separator == ';' ? ',' : '.') {}

  /// Takes note of a number on the current line.
  void observe(const std::string& cell, const CsvLines& lines);
  /// Throws if the mark is unusual beside the separator, and all the numbers that have it are
  /// like 1,234.
  void confirm() const;

 private:
  struct Sighting {
    char mark;
    std::string cell;
    CsvLines place;
  };

  char usual_;
  std::optional<Sighting> first_;
  bool is_proven_ = false;
};

}  // namespace courant
