#include "run/restart/checkpoints.hpp"

#include <fmt/format.h>

#include "io/checkpoint.hpp"
#include "run/restart/case_change.hpp"
#include "run/restart/former_defaults.hpp"

namespace courant {
namespace {

std::string scheme_name(const StateNumber& number) { return "scheme_" + number.name; }

/// Calls `visit(name, number)` for each number of a run that a checkpoint holds beside its moment.
template <class Visit>
void for_each_number(Clock::State& clock, Tally& tally, Simulation& simulation, Visit visit) {
  const Names& totals = simulation.setup().problem.totals;
  visit("time_sum", clock.sum);
  visit("time_carry", clock.carry);
  visit("repairs", tally.repairs);
  visit("extra_parts", tally.extra_parts);
  visit("change_rate", tally.change_rate);
  tally.initial_totals.resize(totals.size());
  for (std::size_t total = 0; total < totals.size(); ++total) {
    visit("initial_" + totals[total], tally.initial_totals[total]);
  }
  for (const StateNumber& number : simulation.model().numbers()) {
    visit(scheme_name(number), *number.value);
  }
  if (!simulation.solver()) return;
  visit("iterations", tally.work.iterations);
  visit("nonlinear_iterations", tally.work.nonlinear_iterations);
  visit("residual", tally.work.residual);
}

std::vector<CheckpointField> fields_of(TimeModel& model) {
  std::vector<CheckpointField> fields;
  for (const StateField& state : model.state())
    fields.push_back({state.name, state.field, state.is_optional});
  return fields;
}

}  // namespace

bool Checkpoints::exist() const {
  return folder_.holds(file_names::checkpoint) || folder_.holds(file_names::previous_checkpoint);
}

void Checkpoints::restore(Console& console) {
  std::string failures;
  for (const std::string_view name : {file_names::checkpoint, file_names::previous_checkpoint}) {
    try {
      restore_from(folder_ / name, console);
    } catch (const Error& error) {
      if (error.status() != ExitStatus::file_failure) throw;
      failures += fmt::format("\n  {}", error.what());
      continue;
    }
    if (name == file_names::checkpoint) {
      newest_step_ = simulation_.steps();
    } else {
      console.warn(fmt::format("falling back to {}:{}", (folder_ / name).string(), failures));
    }
    return;
  }
  throw file_failure(
      fmt::format("{} holds no valid checkpoint to resume from:{}\n  Use --force to start again.",
                  folder_.path().string(), failures));
}

void Checkpoints::save(Index next_snapshot) {
  if (newest_step_ == simulation_.steps()) return;
  Clock::State clock = simulation_.clock().state();
  Tally tally = simulation_.tally();
  CheckpointHeader header{
      {clock.steps, clock.time}, simulation_.setup().resolved, data_.at(clock.time)};
  for_each_number(clock, tally, simulation_,
                  [&](const std::string& name, double number) { header.numbers[name] = number; });
  header.numbers["next_snapshot"] = static_cast<double>(next_snapshot);

  // A damaged checkpoint must not take the place of the good one before it.
  const Path previous = newest_step_ ? folder_ / file_names::previous_checkpoint : Path();
  write_checkpoint(folder_ / file_names::checkpoint, previous, simulation_.block(), header,
                   fields_of(simulation_.model()));
  newest_step_ = clock.steps;
}

void Checkpoints::restore_from(const Path& path, Console& console) {
  const Block& block = simulation_.block();
  const CheckpointHeader recorded = read_checkpoint_header(path, block.communicator());
  const std::string case_text =
      with_moved_data(recorded.case_text, path, recorded.numbers, simulation_.setup());
  const Case before = parse_recorded_case(case_text, path.string());
  require_same_case(before, simulation_.setup());

  CheckpointHeader header = read_checkpoint(path, block, fields_of(simulation_.model()));
  Clock::State clock{header.moment.step, header.moment.time};
  Tally tally;
  header.numbers.try_emplace("extra_parts", 0);
  for (const StateNumber& number : simulation_.model().numbers()) {
    if (number.is_optional) header.numbers.try_emplace(scheme_name(number), *number.value);
  }
  for_each_number(clock, tally, simulation_, [&](const std::string& name, double& number) {
    const auto found = header.numbers.find(name);
    if (found == header.numbers.end()) throw file_error("read", path, "no " + name);
    number = found->second;
  });
  data_.warn_of_changes(header.numbers, clock.time, console);
  simulation_.restore(clock, tally);
  snapshot_mark_ = SnapshotMark{std::nullopt, clock.time, before.output.every};
  if (const auto next = header.numbers.find("next_snapshot"); next != header.numbers.end()) {
    snapshot_mark_->next_number = static_cast<Index>(next->second);
  }
}

}  // namespace courant
