#include "io/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <iterator>
#include <utility>
#include <vector>

#include "base/parse_number.hpp"

namespace courant {
namespace {

constexpr std::size_t buffer_bytes = 1 << 16;

/// RFC 4180: a cell with a comma, quote or line break is quoted, and its quotes are doubled.
std::string as_cell(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string cell = "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

std::string as_line(const Names& cells) {
  std::string line;
  for (const std::string& cell : cells) line += cell + ',';
  line.back() = '\n';
  return line;
}

/// The cells of the next row, still quoted; none if the file ends before the row does.
Names read_row(std::istream& file) {
  Names cells(1);
  bool is_quoted = false;
  for (char letter = 0; file.get(letter);) {
    if (letter == '"') is_quoted = !is_quoted;
    if (letter == '\n' && !is_quoted) return cells;
    if (letter == ',' && !is_quoted) {
      cells.emplace_back();
    } else if (letter != '\r' || is_quoted) {
      cells.back() += letter;
    }
  }
  return {};
}

bool is_step_up_to(const std::string& cell, Index last) {
  const std::optional<Index> step = parse_number<Index>(cell);
  return step && *step <= last;
}

/// The columns of `path` that `header` lacks.
Names retired_columns(const Path& path, const Names& header) {
  std::ifstream file(path, std::ios::binary);
  Names columns = read_row(file);
  if (columns.empty() || columns[0] != header[0]) return {};  // not a history
  std::erase_if(columns, [&](const std::string& name) { return std::ranges::count(header, name); });
  return columns;
}

/// Appends the whole rows of `from` up to step `last` to `to`, which has the columns `header`.
void copy_rows(const Path& from, const Path& to, const Names& header, Index last) {
  std::ifstream file(from, std::ios::binary);
  const Names old_header = read_row(file);
  std::vector<std::size_t> sources;
  for (const std::string& column : header) {
    sources.push_back(std::ranges::find(old_header, column) - old_header.begin());
  }

  std::string text;
  for (Names row = read_row(file); !row.empty(); row = read_row(file)) {
    if (row.size() != old_header.size() || !is_step_up_to(row[0], last)) break;
    Names cells;
    for (const std::size_t source : sources) {
      cells.push_back(source < row.size() ? row[source] : "");
    }
    text += as_line(cells);
    if (text.size() < buffer_bytes) continue;
    append_text(to, text);
    text.clear();
  }
  append_text(to, text);
}

}  // namespace

History::History(Path path, const Names& columns, std::optional<Index> resume_step)
    : path_(std::move(path)) {
  Names header{"step"};
  std::ranges::transform(columns, std::back_inserter(header), as_cell);
  if (resume_step) {
    const Names retired = retired_columns(path_, header);
    header = joined(header, retired);
    row_end_ = std::string(retired.size(), ',') + row_end_;
  }
  replace_file(path_, [&](const Path& temporary) {
    append_text(temporary, as_line(header));
    if (resume_step) copy_rows(path_, temporary, header, *resume_step);
  });
}

void History::add(Index step, std::span<const double> values) {
  pending_ += std::to_string(step);
  for (const double value : values) fmt::format_to(std::back_inserter(pending_), ",{}", value);
  pending_ += row_end_;
}

bool History::is_full() const { return pending_.size() >= buffer_bytes; }

void History::flush() {
  if (!pending_.empty()) append_text(path_, std::exchange(pending_, {}));
}

}  // namespace courant
