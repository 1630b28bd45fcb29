#include "run/output/recorder.hpp"

#include "run/output/history_table.hpp"

namespace courant {

Recorder::Recorder(const OutputFolder& folder, const Simulation& simulation,
                   Checkpoints& checkpoints, Console& console)
    : simulation_(simulation), checkpoints_(checkpoints) {
  const Case& setup = simulation.setup();
  const bool is_initial = simulation.steps() == 0;
  folder.write(file_names::resolved, setup.resolved);
  simulation.block().communicator().on_root([&] {
    history_.emplace(folder / file_names::history, history_columns(simulation),
                     is_initial ? std::nullopt : std::optional(simulation.steps()));
  });
  if (setup.output.enabled) {
    series_.emplace(folder, setup, simulation.block(), simulation.model(), console);
  }
  if (!is_initial) return;
  add_row();
  if (series_) series_->add(moment());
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
  if (simulation_.setup().output.enabled) checkpoints_.save();
}

}  // namespace courant
