#include "io/csv.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>

namespace courant {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

std::string csv_cell(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == nowhere) return text;
  std::string cell = "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

/// The place of the quote that ends the cell that `text` opens with one.
std::size_t closing_quote(std::string_view text) {
  std::size_t at = text.find('"', 1);
  while (at != nowhere && text.substr(at).starts_with("\"\"")) at = text.find('"', at + 2);
  return at;
}

void skip_spaces(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
}

/// Moves `text` on to the next separator, or its end.
std::string take_cell(std::string_view& text, char separator) {
  std::string cell;
  const std::size_t close = text.starts_with('"') ? closing_quote(text) : nowhere;
  if (close != nowhere) {
    for (std::size_t at = 1; at < close; at += text[at] == '"' ? 2 : 1) cell += text[at];
    text.remove_prefix(close + 1);
  }
  const std::string_view rest = text.substr(0, text.find(separator));
  text.remove_prefix(rest.size());
  return cell.append(rest.substr(0, rest.find_last_not_of(" \t") + 1));
}

/// Whether `text` ends within a quoted cell. A quote in mid-cell, as for inches, opens none.
bool ends_in_quotes(std::string_view text) {
  for (std::size_t at = text.find('"'); at != nowhere; at = text.find('"', at + 1)) {
    if (at > 0 && std::string_view(",;\t").find(text[at - 1]) == nowhere) continue;
    const std::size_t close = closing_quote(text.substr(at));
    if (close == nowhere) return true;
    at += close;
  }
  return false;
}

/// Whether `line` has the looks of a row of numbers.
bool is_numeric_line(std::string_view line) {
  const auto count = [&](std::string_view letters) {
    return std::ranges::count_if(line, [&](char c) { return letters.find(c) != nowhere; });
  };
  return count(",;\t") >= 2 && 2 * count("0123456789.,;\t") > std::ssize(line);
}

}  // namespace

std::string csv_line(const Names& cells) {
  std::string line;
  for (const std::string& cell : cells) line += csv_cell(cell) + ',';
  if (!line.empty()) line.pop_back();
  return line;
}

Names csv_cells(std::string_view record, char separator) {
  Names cells;
  for (;; record.remove_prefix(1)) {
    skip_spaces(record);
    if (record.empty() && separator == ' ' && !cells.empty()) return cells;
    cells.push_back(take_cell(record, separator));
    if (record.empty()) return cells;
  }
}

CsvRecords::CsvRecords(const Path& path) : path_(path), file_(path, std::ios::binary) {
  if (!file_) throw file_error("read", path_, std::strerror(errno));
}

std::optional<CsvRecord> CsvRecords::next() {
  std::optional<CsvRecord> first = next_line();
  if (!first || first->text.starts_with('#') || !ends_in_quotes(first->text)) return first;
  // A stray quote must not swallow the rows after it.
  constexpr int most_lines = 100;
  const auto place = file_.tellg();
  CsvRecord record = *first;
  for (int lines = 1; lines < most_lines; ++lines) {
    const std::optional<CsvRecord> line = next_line();
    if (!line || is_numeric_line(line->text.substr(0, line->text.find('"')))) break;
    record = {record.text + record.end + line->text, line->end};
    if (!ends_in_quotes(record.text)) return record;
  }
  file_.seekg(place);
  return first;
}

std::optional<CsvRecord> CsvRecords::next_line() {
  std::streambuf& letters = *file_.rdbuf();
  CsvRecord line;
  try {
    for (int letter = letters.sbumpc(); letter != EOF; letter = letters.sbumpc()) {
      if (letter != '\r' && letter != '\n') {
        line.text += static_cast<char>(letter);
        continue;
      }
      line.end = static_cast<char>(letter);
      if (letter == '\r' && letters.sgetc() == '\n')
        line.end += static_cast<char>(letters.sbumpc());
      return line;
    }
  } catch (const std::ios::failure& failure) {
    throw file_error("read", path_, failure.code().message());
  }
  return line.text.empty() ? std::nullopt : std::optional(line);
}

}  // namespace courant
