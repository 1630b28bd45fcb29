#include "io/history_copy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/csv.hpp"
#include "io/history_layout.hpp"

namespace courant {
namespace {

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

/// Whether `line` could be the start of a row, or what a power cut leaves in its place.
bool could_be_torn_row(std::string_view line) {
  using namespace std::string_view_literals;
  return line.find_first_not_of("0123456789.,e+-naif\0"sv) == std::string_view::npos;
}

class HistoryCopier {
 public:
  HistoryCopier(const Path& to, const Names& own, Index last)
      : to_(to), own_(own), last_(last), copy_{own} {}

  HistoryCopy copy(CsvRecords records) {
    constexpr std::size_t buffer_bytes = 1 << 16;
    while (std::optional<CsvRecord> record = records.next()) {
      if (++line_ == 1) note_form(*record);
      layout_ ? copy_line(*layout_, *record) : look_for_header(record->text);
      if (text_.size() >= buffer_bytes) append_text(to_, std::exchange(text_, {}));
    }
    if (!layout_) {
      if (!copy_.shortfall.empty()) copy_.shortfall = "its columns were not recognised";
      put(csv_line(own_));
    }
    append_text(to_, text_);
    return copy_;
  }

 private:
  void note_form(CsvRecord& first) {
    if (first.end == "\r\n") copy_.line_end = first.end;
    if (!first.text.starts_with(utf8_mark)) return;
    first.text.erase(0, utf8_mark.size());
    text_ = utf8_mark;
  }

  void look_for_header(const std::string& line) {
    layout_ = HistoryLayout::from_header(line, own_);
    if (layout_) return copy_header(*layout_, line);
    if (line.starts_with('#') || line.find_first_not_of(" \t,") == std::string::npos) {
      return put(line);
    }
    fall_short("is neither the header nor a # comment");
  }

  void copy_header(const HistoryLayout& layout, const std::string& line) {
    const Names& found = layout.columns();
    if (!layout.is_standard()) fall_short("has other separators or names than a run writes");
    for (const std::string& name : own_) {
      sources_.push_back(std::ranges::find(found, name) - found.begin());
    }
    const bool has_all = std::ranges::count(sources_, found.size()) == 0;
    for (std::size_t column = 0; column < found.size(); ++column) {
      if (std::ranges::count(sources_, column) == 0) sources_.push_back(column);
    }
    if (has_all) std::ranges::sort(sources_);
    if (has_all) copy_.columns = found;
    for (std::size_t n = copy_.columns.size(); n < sources_.size(); ++n) {
      copy_.columns.push_back(found[sources_[n]]);
    }
    keeps_lines_ = has_all && layout.is_standard();
    put(keeps_lines_ ? line : csv_line(copy_.columns));
  }

  void copy_line(const HistoryLayout& layout, const CsvRecord& record) {
    const std::string& line = record.text;
    const bool may_be_torn = record.end.empty() && could_be_torn_row(line);
    const std::optional<HistoryRow> row =
        line.starts_with('#') ? std::nullopt : layout.read_row(line);
    if (!row) {
      if (layout.is_comment(line)) return put(line);
      if (layout.is_blank(line)) return put(keeps_lines_ ? line : "");
      if (!may_be_torn) fall_short("is neither a row nor a # comment");
    } else if (row->step > last_) {
      if (!may_be_torn && layout.has_additions(*row))
        fall_short("was edited, and its step is redone");
    } else if (may_be_torn && row->step < last_) {  // A checkpoint's own row was written whole.
      fall_short("may be cut short");
    } else {
      copy_row(*row, line);
    }
  }

  void copy_row(const HistoryRow& row, const std::string& line) {
    if (row.is_altered) fall_short("has cells that are not plain numbers");
    if (keeps_lines_ && !row.is_altered) return put(line);
    Names cells;
    for (const std::size_t source : sources_) {
      cells.push_back(source < row.cells.size() ? row.cells[source] : "");
    }
    put(csv_line(cells) + (row.remark.empty() ? "" : " " + row.remark));
  }

  void put(const std::string& line) { text_.append(line).append(copy_.line_end); }

  void fall_short(std::string_view reason) {
    if (copy_.shortfall.empty()) copy_.shortfall = fmt::format("line {} {}", line_, reason);
  }

  const Path& to_;
  const Names& own_;
  Index last_;
  HistoryCopy copy_;
  std::optional<HistoryLayout> layout_;
  std::vector<std::size_t> sources_;  ///< for each column of the copy, the original's, or beyond
  bool keeps_lines_ = false;
  Index line_ = 0;
  std::string text_;
};

}  // namespace

HistoryCopy copy_history(const Path& from, const Path& to, const Names& own, Index last) {
  return HistoryCopier(to, own, last).copy(CsvRecords(from));
}

}  // namespace courant
