#include "run/output/recorder.hpp"

#include "base/out_of_memory.hpp"
#include "run/output/history_table.hpp"

namespace courant {

Recorder::Recorder(const OutputFolder& folder, const Simulation& simulation,
                   Checkpoints& checkpoints, Console& console)
    : simulation_(simulation), checkpoints_(checkpoints), console_(console) {
  const Case& setup = simulation.setup();
  const bool is_initial = simulation.steps() == 0;
  folder.write(file_names::resolved, setup.resolved);
  simulation.block().communicator().on_root([&] {
    history_.emplace(folder / file_names::history, history_columns(simulation),
                     is_initial ? -1 : simulation.steps());
    if (!history_->warning().empty()) console.warn(history_->warning());
  });
  if (setup.output.enabled) {
    series_.emplace(folder, setup, simulation.block(), simulation.model(), console,
                    checkpoints.snapshot_mark());
  }
  if (series_) series_->drop_latest(simulation.steps());
  if (!is_initial) return;
  add_row();
  if (series_ && !checkpoints.snapshot_mark()) series_->add(moment());
}

void Recorder::record_step(const Requests& requests) {
  add_row();
  if (series_ && simulation_.clock().at_output_time()) series_->add(moment());
  if (requests.checkpoint) {
    checkpoint();
  } else if (requests.flush) {
    flush();
  }
}

void Recorder::close() {
  if (series_ && simulation_.finished()) series_->add_final(moment());
  checkpoint();
}

void Recorder::close_failed() {
  flush();
  if (series_) show_latest();
  flush();
}

void Recorder::flush() {
  simulation_.block().communicator().agree([&] {
    if (history_) history_->flush();
  });
  if (series_) series_->publish();
}

void Recorder::add_row() {
  if (history_) history_->add(simulation_.steps(), history_row(simulation_));
}

void Recorder::checkpoint() {
  flush();  // first, so that the history reaches as far as any checkpoint
  if (!series_) return;
  save_checkpoint();
  if (simulation_.finished()) return;
  show_latest();  // after the checkpoint, which matters more if time runs out
  series_->publish();
}

void Recorder::save_checkpoint() {
  try {
    checkpoints_.save(series_->next_number());
  } catch (const Error&) {  // a full disk may have room without the latest snapshot
    series_->drop_latest();
    series_->publish();
    checkpoints_.save(series_->next_number());
  }
}

void Recorder::show_latest() {
  if (!shows_latest_) return;
  try {
    series_->set_latest(moment());
  } catch (const Error& error) {
    if (is_out_of_memory(error)) throw;
    shows_latest_ = false;
    series_->drop_latest();
    console_.warn("latest.h5 could not be written, and the run does without; check the disk");
  }
}

}  // namespace courant
