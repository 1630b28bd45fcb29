#include "run/output/snapshot_series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/xdmf.hpp"
#include "run/output/snapshot_comparison.hpp"
#include "run/present_lattice.hpp"

namespace courant {
namespace {

constexpr std::string_view superseded_folder = "superseded";

auto first_not_before(const std::vector<SnapshotInfo>& series, double time) {
  return std::ranges::lower_bound(series, time, {},
                                  [](const SnapshotInfo& info) { return info.moment.time; });
}

void insert_by_time(std::vector<SnapshotInfo>& series, const SnapshotInfo& info) {
  series.insert(first_not_before(series, info.moment.time), info);
}

std::optional<SnapshotInfo> inspect(const Path& path, Console& console) {
  try {
    return read_snapshot_info(path);
  } catch (const Error& error) {
    console.warn(std::string(error.what()) + "; it is left out of the series");
    return std::nullopt;
  }
}

/// The exact solution on a 1D block, for plots to draw beside the computed one.
FieldSource exact_source(const Problem& problem, std::size_t field, const FieldReader& solution,
                         const Block& block, double time) {
  const bool is_taken = std::ranges::count(problem.fields, "exact") > 0;
  return {(is_taken ? "exact-solution/" : "exact/") + problem.fields[field],
          [&problem, field, &solution, &block, time](const Box& box, double* out) {
            Sampler sampler({*problem.exact[field]},
                            present_lattice(problem, solution, block, box));
            sampler.set_time(time);
            sampler.evaluate(0, 0);
            std::copy_n(sampler.values(0), box.count(0), out);
          }};
}

}  // namespace

SnapshotInfo write_fields(const Path& path, const Case& setup, const Block& block,
                          const FieldReader& solution, const Moment& moment,
                          const std::vector<double>& moved_corners) {
  const Problem& problem = setup.problem;
  SnapshotInfo info{path.filename().string(), moment, {}};
  std::vector<FieldSource> sources;
  for (const std::size_t field : setup.output.fields) {
    info.fields.push_back(problem.fields[field]);
    sources.push_back({problem.fields[field], [&solution, field](const Box& box, double* out) {
                         solution.read(field, box, out);
                       }});
    if (block.dimensions() == 1 && field < problem.exact.size() && problem.exact[field]) {
      sources.push_back(exact_source(problem, field, solution, block, moment.time));
    }
  }
  write_snapshot(path, block, moment, setup.resolved, sources, moved_corners);
  return info;
}

SnapshotSeries::SnapshotSeries(const OutputFolder& folder, const Case& setup, const Block& block,
                               const Model& model, Console& console,
                               const std::optional<SnapshotMark>& mark)
    : folder_(folder),
      setup_(setup),
      block_(block),
      model_(model),
      console_(console),
      confirmed_time_(mark ? mark->time : -1) {
  const bool has_final = folder.holds(file_names::final_state);
  const bool has_latest = folder.holds(file_names::latest_state);
  block.communicator().on_root([&] {
    for (const Index number : snapshot_numbers(folder.path())) {
      if (const auto info = inspect(folder / snapshot_name(number), console)) {
        insert_by_time(snapshots_, *info);
      }
    }
    numbering_ = SnapshotNumbering(folder.path(), snapshots_, mark);
    if (has_final) final_ = inspect(folder / file_names::final_state, console);
    if (has_latest) latest_ = inspect(folder / file_names::latest_state, console);
  });
}

Index SnapshotSeries::next_number() const { return from_root(numbering_.next()); }

void SnapshotSeries::add(const Moment& moment) {
  const bool is_there = keeps_snapshot_at(moment.time);
  confirmed_time_ = moment.time;
  if (is_there) return;
  insert_by_time(snapshots_, write(snapshot_name(from_root(numbering_.take(moment.time))), moment));
  is_published_ = false;
}

void SnapshotSeries::add_final(const Moment& moment) {
  final_ = write(file_names::final_state, moment);
  drop_latest();
}

void SnapshotSeries::set_latest(const Moment& moment) {
  if (block_.communicator().any(has_snapshot_at(moment.time))) return drop_latest();
  latest_ = write(file_names::latest_state, moment);
  is_published_ = false;
}

void SnapshotSeries::drop_latest(std::optional<Index> kept) {
  if (block_.communicator().any(latest_ && latest_->moment.step == kept)) return;
  folder_.remove(file_names::latest_state);
  latest_.reset();
  is_published_ = false;
}

void SnapshotSeries::publish() {
  if (std::exchange(is_published_, true)) return;
  block_.communicator().on_root([&] {
    const std::vector<Index> in_folder = snapshot_numbers(folder_.path());
    std::erase_if(snapshots_, [&](const SnapshotInfo& info) {  // moved away while the run goes on
      return !std::ranges::binary_search(in_folder, snapshot_number(info.file).value_or(0));
    });
    std::vector<SnapshotInfo> series = snapshots_;
    if (final_ && !has_snapshot_at(final_->moment.time)) insert_by_time(series, *final_);
    if (latest_ && (series.empty() || latest_->moment.time > series.back().moment.time)) {
      series.push_back(*latest_);
    }
    write_xdmf(folder_ / file_names::series, block_.grid(), series);
  });
}

bool SnapshotSeries::keeps_snapshot_at(double time) {
  const Communicator& ranks = block_.communicator();
  if (!ranks.any(has_snapshot_at(time))) return false;
  std::string name;
  if (ranks.is_root()) name = first_not_before(snapshots_, time * (1 - same_output_time))->file;
  ranks.broadcast(name);
  if (snapshot_agrees(folder_ / name, setup_, block_, model_)) return true;
  ranks.on_root([&] { set_aside_unconfirmed(); });
  console_.warn(fmt::format(
      "{} from the earlier attempt differs from this run at t = {:g}, as after a change of data.\n"
      "  The snapshots of the times that are redone have moved to {}, and are written anew.",
      name, time, (folder_ / superseded_folder).string()));
  return false;
}

void SnapshotSeries::set_aside_unconfirmed() {
  std::error_code ignored;  // Moving a file there reports a failure.
  std::filesystem::create_directory(folder_ / superseded_folder, ignored);
  while (!snapshots_.empty() && snapshots_.back().moment.time > confirmed_time_) {
    const SnapshotInfo& info = snapshots_.back();
    const Path path = folder_ / info.file;
    if (exists(path, ignored)) set_aside(path, folder_ / superseded_folder);
    numbering_.note_departure(snapshot_number(info.file).value_or(0), info.moment.time);
    snapshots_.pop_back();
  }
}

SnapshotInfo SnapshotSeries::write(std::string_view name, const Moment& moment) const {
  return write_fields(folder_ / name, setup_, block_, model_, moment, model_.moved_corners());
}

Index SnapshotSeries::from_root(Index number) const {
  const Communicator& ranks = block_.communicator();
  return static_cast<Index>(ranks.max(ranks.is_root() ? static_cast<double>(number) : 0));
}

bool SnapshotSeries::has_snapshot_at(double time) const {
  const auto found = first_not_before(snapshots_, time * (1 - same_output_time));
  return found != snapshots_.end() && found->moment.time <= time * (1 + same_output_time);
}

}  // namespace courant
