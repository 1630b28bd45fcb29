#include "study/analysis/step_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "study/analysis/small_grid.hpp"

namespace courant {
namespace {

/// No scheme takes more to fill its time levels. Even, so that an even step follows.
constexpr int start_up_steps = 2;

}  // namespace

StepMap::StepMap(const Problem& problem, double dt)
    : block_(std::make_unique<Block>(whole_block(problem.grid))),
      model_(problem.build(*block_)),
      dt_(dt) {
  model_->set_up();
  model_->initialize();
  for (const StateField& held : model_->state()) components_.push_back(held.name);
  base_ = read_state();
  if (components_.size() > problem.fields.size()) fill_older_levels();
  if (model_->numbers().empty()) return;

  for (int step = 0; step < start_up_steps; ++step) {
    write_state(base_);
    take_steps(start_up_steps + step, 1, dt_);
  }
  for (const StateNumber& number : model_->numbers()) numbers_.push_back(*number.value);
}

StepMap::State StepMap::advance(const State& state, int steps, bool starts_odd) {
  write_state(state);
  take_steps(2 * start_up_steps + (starts_odd ? 1 : 0), steps, dt_);
  State next = read_state();
  if (!std::ranges::all_of(next, [](double value) { return std::isfinite(value); })) {
    throw numerical_failure(fmt::format("a step of dt = {:g} gives no finite values", dt_));
  }
  return next;
}

/// Steps too short to change the data copy them to the arrays that began empty.
void StepMap::fill_older_levels() {
  take_steps(0, start_up_steps, 1e-6 * dt_);
  const State filled = read_state();
  const Index size = block_->box().size();
  for (Index first = 0; first < std::ssize(base_); first += size) {
    const auto level = base_.begin() + first;
    if (std::count(level, level + size, 0.0) == size) std::copy_n(&filled[first], size, level);
  }
}

StepMap::State StepMap::read_state() {
  State state;
  for (const StateField& held : model_->state()) {
    for_each_row(block_->box(), [&](Index j, Index k) {
      const double* const row = held.field->row(j, k);
      state.insert(state.end(), row, row + block_->count()[0]);
    });
  }
  return state;
}

void StepMap::write_state(const State& state) {
  const double* values = state.data();
  for (const StateField& held : model_->state()) {
    for_each_row(block_->box(), [&](Index j, Index k) {
      std::copy_n(values, block_->count()[0], held.field->row(j, k));
      values += block_->count()[0];
    });
  }
  const std::vector<StateNumber> numbers = model_->numbers();
  for (std::size_t n = 0; n < numbers_.size(); ++n) *numbers[n].value = numbers_[n];
}

void StepMap::take_steps(Index first, int count, double dt) {
  for (int step = 0; step < count; ++step) {
    const double time = step * dt;
    model_->survey(time);  // a step may build on what this finds
    model_->advance({first + step, time, dt});
  }
}

}  // namespace courant
