#include "input/tables/csv_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/unicode.hpp"
#include "input/encoding.hpp"

namespace courant {
namespace {

constexpr std::size_t longest_table_line = 100'000;

/// Removes from `rest` all that comes before the first of `ends`, and returns it.
std::string_view take_until(std::string_view& rest, std::string_view ends) {
  const std::string_view taken = rest.substr(0, rest.find_first_of(ends));
  rest.remove_prefix(taken.size());
  return taken;
}

/// Removes the quoted text that `rest` starts with, if any. In it, two quotes stand for one.
std::optional<std::string> take_quoted(std::string_view& rest) {
  std::string text;
  while (rest.starts_with('"')) {
    rest.remove_prefix(1);
    text += take_until(rest, "\"");
    if (rest.empty()) return std::nullopt;
    rest.remove_prefix(1);
    if (rest.starts_with('"')) text += '"';
  }
  return text;
}

}  // namespace

std::string plain_text(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto character = first_character(text);
    const std::string_view bytes = text.substr(0, character ? character->bytes : 1);
    result += character ? ascii_stand_in(character->code).value_or(bytes) : replacement_character;
    text.remove_prefix(bytes.size());
  }
  return result;
}

std::optional<Names> split_cells(std::string_view line, char separator) {
  const std::string_view ends = separator == ' ' ? " \t" : std::string_view(&separator, 1);
  const std::string_view padding = separator == '\t' ? " " : " \t";
  Names cells;
  while (!line.empty()) {
    line.remove_prefix(std::min(line.find_first_not_of(padding), line.size()));
    auto cell = take_quoted(line);
    if (!cell) return std::nullopt;
    cells.emplace_back(trimmed(cell->append(take_until(line, ends))));
    if (!line.empty()) line.remove_prefix(1);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool CsvLines::advance() {
  while (!rest_.empty()) {
    line_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
    ++number_;
    if (line_.size() > longest_table_line) {
      throw error(fmt::format("the line is longer than {} bytes", longest_table_line));
    }
    if (!trimmed(line_).empty()) return true;
  }
  return false;
}

Error CsvLines::error(const std::string& message) const {
  return bad_input(fmt::format("{}:{}: {}", name_, number_, message));
}

}  // namespace courant
