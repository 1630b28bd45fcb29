#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/error.hpp"
#include "base/text.hpp"

namespace courant {

/// Stands for a byte that is not UTF-8.
constexpr std::string_view replacement_character = "\ufffd";

/// `text` as valid UTF-8, with pasted spaces and minus signs in ASCII.
std::string plain_text(std::string_view text);

/// A line's cells, without their quotes and blanks, up to the last that holds anything. If the
/// separator is a space, any run of blanks is one. Nothing if a quote is left open.
std::optional<Names> split_cells(std::string_view line, char separator);

/// A position in a file's text. A copy remembers it.
class CsvLines {
 public:
  /// Starts before the first line. Both arguments must outlive this.
  CsvLines(std::string_view text, std::string_view name) : rest_(text), name_(name) {}

  /// Moves to the next line that is not blank, if there is one.
  bool advance();
  std::string_view line() const { return line_; }
  std::size_t number() const { return number_; }

  /// A bad-input Error that names the file and this line.
  Error error(const std::string& message) const;

 private:
  std::string_view rest_;
  std::string_view name_;
  std::string_view line_;
  std::size_t number_ = 0;
};

}  // namespace courant
