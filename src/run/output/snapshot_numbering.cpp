#include "run/output/snapshot_numbering.hpp"

#include <algorithm>
#include <cmath>

#include "io/xdmf.hpp"
#include "run/output/folder.hpp"

namespace courant {
namespace {

/// How many multiples of `every` follow 0, up to `time`.
Index output_times_until(double time, const std::optional<double>& every) {
  constexpr double most = 1e9;  // more would not fit a snapshot's name
  return every ? static_cast<Index>(std::min(std::floor(time / *every + 1e-6), most)) : 0;
}

}  // namespace

SnapshotNumbering::SnapshotNumbering(const Path& folder, const std::vector<SnapshotInfo>& present,
                                     const std::optional<SnapshotMark>& mark) {
  const std::vector<Index> in_folder = snapshot_numbers(folder);
  if (!in_folder.empty()) next_ = in_folder.back() + 1;

  // The series still lists what has gone since it was written.
  Numbered newest{0, 0};
  for (const SnapshotInfo& info : joined(read_xdmf(folder / file_names::series), present)) {
    const std::optional<Index> number = snapshot_number(info.file);
    if (!number) continue;
    const double time = info.moment.time;
    next_ = std::max(next_, *number + 1);
    newest = {std::max(newest.number, *number), std::max(newest.time, time)};
    const bool is_ahead = !mark || time > mark->time;
    if (is_ahead && !std::ranges::binary_search(in_folder, *number)) note_departure(*number, time);
  }
  if (!mark) return;

  // Without the number, each output time since the newest snapshot known is taken to have had one.
  const Index unseen =
      output_times_until(mark->time, mark->every) - output_times_until(newest.time, mark->every);
  next_ = std::max(next_, mark->next_number.value_or(newest.number + 1 + unseen));
}

void SnapshotNumbering::note_departure(Index number, double time) {
  departed_.insert(std::ranges::upper_bound(departed_, time, {}, &Numbered::time), {number, time});
}

Index SnapshotNumbering::take(double time) {
  const auto found =
      std::ranges::lower_bound(departed_, time * (1 - same_output_time), {}, &Numbered::time);
  const bool had_one = found != departed_.end() && found->time <= time * (1 + same_output_time);
  return had_one ? found->number : next_++;
}

}  // namespace courant
