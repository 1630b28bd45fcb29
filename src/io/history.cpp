#include "io/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <iterator>
#include <utility>

#include "io/csv.hpp"
#include "io/history_copy.hpp"

namespace courant {
namespace {

constexpr std::size_t pending_bytes = 1 << 16;

/// An editor may have saved the file so while the run goes on.
bool lacks_last_line_end(const Path& path) {
  std::ifstream file(path, std::ios::binary);
  char last = '\n';
  file.seekg(-1, std::ios::end).get(last);
  return last != '\n';
}

}  // namespace

History::History(Path path, const Names& columns, std::optional<Index> resume_step)
    : path_(std::move(path)) {
  const Names own = joined({"step"}, columns);
  HistoryCopy copy{own};
  replace_file(path_, [&](const Path& temporary) {
    std::error_code error;
    if (!resume_step || !exists(path_, error)) return append_text(temporary, csv_line(own) + '\n');
    copy = copy_history(path_, temporary, own, *resume_step);
    sync_to_disk(temporary);
    if (copy.shortfall.empty()) return;
    warning_ =
        fmt::format("{}: {}.\n  The file is kept as {}; a new one has the rows that could be read.",
                    path_.string(), copy.shortfall, set_aside(path_, path_.parent_path()).string());
  });
  line_end_ = copy.line_end;
  sources_.resize(copy.columns.size());
  for (std::size_t n = 0; n < own.size(); ++n) {
    sources_.at(std::ranges::find(copy.columns, own[n]) - copy.columns.begin()) = n;
  }
}

void History::add(Index step, std::span<const double> values) {
  for (const std::optional<std::size_t>& source : sources_) {
    if (source == 0U) {
      pending_ += std::to_string(step);
    } else if (source) {
      fmt::format_to(std::back_inserter(pending_), "{}", values[*source - 1]);
    }
    pending_ += ',';
  }
  pending_.pop_back();
  pending_ += line_end_;
}

bool History::is_full() const { return pending_.size() >= pending_bytes; }

void History::flush() {
  if (pending_.empty()) return;
  if (lacks_last_line_end(path_)) pending_.insert(0, line_end_);
  append_text(path_, std::exchange(pending_, {}));
}

}  // namespace courant
