#include "models/hyperbolic/source.hpp"

#include <fmt/format.h>

#include "input/averaging/averaging_sampler.hpp"
#include "models/common/field_formulas.hpp"
#include "models/common/first_finding.hpp"
#include "models/hyperbolic/source_failure.hpp"
#include "models/hyperbolic/state_formulas.hpp"
#include "models/hyperbolic/stiff/ignition_front.hpp"
#include "models/hyperbolic/stiff/suspect_cells.hpp"

namespace courant {
namespace {

std::vector<Formula> of_state(const LawFormulas& law, std::vector<Formula> source) {
  for (Formula& term : source) term.expr = substitute(term.expr, law.fields, law.primitive);
  return source;
}

/// to = from + step·rate on a row, leaving alone what lies past its end.
void add_scaled(const double* from, double step, const double* rate, Index count, double* to) {
  const auto sum = [&](Index i) { return load(from + i) + step * load(rate + i); };
  Index i = 0;
  for (; i + lanes <= count; i += lanes) store(to + i, sum(i));
  if (i < count) store(to + i, select(first_lanes(count - i), sum(i), load(from + i)));
}

/// The first value on a row that is not finite, or `count`.
Index first_not_finite(const double* row, Index count) {
  Pack sum(0);
  Index i = 0;
  for (; i + lanes <= count; i += lanes) sum += load(row + i);
  if (i < count) sum += select(first_lanes(count - i), load(row + i), Pack(0));
  if (all(isfinite(sum))) return count;
  return std::find_if(row, row + count, [](double value) { return !std::isfinite(value); }) - row;
}

/// Beside the midpoint rule over a whole step. An explicit scheme bears what two half steps do.
double leniency_of(bool is_implicit) { return is_implicit ? 10 : 2; }

}  // namespace

Source::Source(const Block& block, const HyperbolicSettings& settings, Fault& fault)
    : Source(block, settings.law->formulas(), settings.source, fault) {}

Source::Source(const Block& block, LawFormulas law, std::vector<Formula> source, Fault& fault)
    : block_(block),
      law_(std::move(law)),
      source_(of_state(law_, std::move(source))),
      fault_(fault),
      state_(source_.size()),
      values_(source_.size()) {
  const Names state = law_.state_variables();
  const std::vector<Expr> terms = expressions_of(source_);
  const bool uses_time =
      std::ranges::any_of(terms, [](auto& term) { return term.depends_on("t"); });
  for (int n = uses_time ? 2 : 1; n > 0; --n) {
    samplers_.emplace_back(source_, block, block.box(), state_inputs(law_));
  }
  feedback_ = std::make_unique<Feedback>(terms, state, block.grid());
  needs_midpoint_ = std::ranges::any_of(feedback_->driven, [&](int c) {
    return std::ranges::any_of(terms, [&](const Expr& term) { return term.depends_on(state[c]); });
  });
  while (rows_.size() < terms.size()) rows_.emplace_back(block.count()[0]);
  if (feedback_->greatest_rate == 0) return;
  while (held_.size() < terms.size()) held_.emplace_back(block.count()[0]);
  stiff_ = std::make_unique<StiffSource>(block, terms, state, *feedback_);
  suspects_ = std::make_unique<SuspectCells>(*feedback_, stiff_->order(), block.count()[0]);
}

Source::~Source() = default;

void Source::point_at(std::span<const Field> state, Index j, Index k) {
  for (std::size_t c = 0; c < state.size(); ++c) state_[c] = state[c].row(j, k);
}

void Source::evaluate_at(AveragingSampler& sampler, const Pointers& state, double time, Index j,
                         Index k) {
  for (std::size_t c = 0; c < state.size(); ++c) sampler.set_row(c, state[c]);
  sampler.set_time(time);
  sampler.evaluate(j, k);
  for (std::size_t c = 0; c < state.size(); ++c) values_[c] = sampler.values(c);
}

void Source::require_finite(const Pointers& state, double time, Index j, Index k) {
  const Index count = block_.count()[0];
  for (const int c : feedback_->driven) {
    const Index i = has_failed_ ? count : first_not_finite(values_[c], count);
    if (i == count) continue;
    SourceCell cell{{i, j, k}, time};
    for (std::size_t n = 0; n < state.size(); ++n) cell.q[n] = state[n][i];
    fault_.note(describe_source_failure(block_, law_, source_, {cell}));
    has_failed_ = true;
  }
}

void Source::evaluate(std::span<const Field> state, double time, Index j, Index k) {
  point_at(state, j, k);
  evaluate_at(samplers_.front(), state_, time, j, k);
  if (late_share_ > 0) mark_late_cells(time, j, k);
  if (!marks_.empty()) clear_marked_values(j, k);
  require_finite(state_, time, j, k);
}

void Source::take_midpoint(double time, double dt, Index j, Index k, bool is_checked) {
  midpoint_ = state_;
  if (needs_midpoint_) {
    evaluate_at(samplers_.front(), state_, time, j, k);
    if (is_checked) require_finite(state_, time, j, k);
    for (const int c : feedback_->driven) {
      add_scaled(state_[c], 0.5 * dt, values_[c], block_.count()[0], rows_[c].data());
      midpoint_[c] = rows_[c].data();
    }
  }
  evaluate_at(samplers_.back(), midpoint_, time + 0.5 * dt, j, k);
  if (is_checked) require_finite(midpoint_, time + 0.5 * dt, j, k);
}

std::span<SourceCell> Source::stiff_among(std::span<SourceCell> cells, double leniency) {
  const auto verdicts = stiff_->find_stiff(cells, leniency);
  std::size_t count = 0;
  for (std::size_t n = 0; n < cells.size(); ++n) {
    if (verdicts[n]) cells[count++] = cells[n];
  }
  return cells.first(count);
}

void Source::integrate(std::span<SourceCell> cells, std::span<Field> state) {
  const std::vector<int>& order = stiff_->order();
  if (fault_.occurred()) return;
  if (auto failure = stiff_->integrate(cells, StiffSource::for_a_step); failure && !has_failed_) {
    const CellVector q = failure->cell.q;
    for (std::size_t n = 0; n < order.size(); ++n) failure->cell.q[order[n]] = q[n];
    fault_.note(describe_source_failure(block_, law_, source_, *failure));
    has_failed_ = true;
  }
  for (const SourceCell& cell : cells) {
    for (std::size_t n = 0; n < feedback_->driven.size(); ++n) {
      state[order[n]][cell.point] = cell.q[n];
    }
  }
}

void Source::advance(std::span<Field> state, double time, double dt) {
  const bool is_mild = feedback_->is_mild(dt);
  has_failed_ = false;
  if (!is_mild) stiff_->set_moment(time + dt / 2);
  if (!is_mild) suspects_->send_to([&](auto cells) { integrate(stiff_among(cells, 1), state); });
  for_each_row(block_.box(), [&](Index j, Index k) {
    point_at(state, j, k);
    take_midpoint(time, dt, j, k, is_mild);
    if (!is_mild) suspects_->screen(state_, values_, midpoint_, {time, dt}, j, k);
    for (const int c : feedback_->driven) {
      add_scaled(state_[c], dt, values_[c], block_.count()[0], state[c].row(j, k));
    }
    if (!is_mild) suspects_->send_full_batches();
  });
  if (!is_mild) suspects_->flush();
}

void Source::look_ahead(std::span<const double*> rows, double time, double dt, Index j, Index k) {
  constexpr double leniency = 10;
  const std::vector<int>& driven = feedback_->driven;
  const bool is_mild = feedback_->is_mild(dt / leniency);
  state_.assign(rows.begin(), rows.end());
  take_midpoint(time, dt, j, k, false);
  if (!is_mild) suspects_->screen(state_, values_, midpoint_, {time, dt, leniency}, j, k);
  for (const int c : driven) {
    add_scaled(state_[c], dt, values_[c], block_.count()[0], rows_[c].data());
    rows[c] = rows_[c].data();
  }
  if (is_mild) return;
  stiff_->set_moment(time + dt / 2);
  suspects_->send_to([&](std::span<SourceCell> cells) {
    cells = stiff_among(cells, leniency);
    stiff_->integrate(cells, StiffSource::for_a_look);
    for (const SourceCell& cell : cells) {
      for (std::size_t n = 0; n < driven.size(); ++n) rows_[driven[n]][cell.point[0]] = cell.q[n];
    }
  });
  suspects_->flush();
}

std::optional<std::string> Source::look_for_thin_fronts(std::span<const Field> state, double time,
                                                        double dt) {
  if (std::isfinite(feedback_->greatest_rate)) return std::nullopt;  // it is linear
  const std::optional<Index3> cell = find_ignition_front(*stiff_, *feedback_, state, time, dt);
  const std::string place = first_finding(
      block_.communicator(), cell ? block_.grid().describe_point(block_.global(*cell)) : "");
  if (place.empty()) return std::nullopt;
  return fmt::format(
      "the source ignites within one cell near {}, t = {:g}, so the grid may set the speed of that "
      "front.\n  Check it on a finer grid, or lower the rate until the front spans several cells.",
      place, time);
}

bool Source::is_mild(double dt, bool is_implicit) const {
  return feedback_->is_mild(dt / leniency_of(is_implicit));
}

char& Source::is_marked(const Index3& point) {
  const Index3& count = block_.count();
  is_marked_.resize(block_.box().size());
  return is_marked_[point[0] + count[0] * (point[1] + count[1] * point[2])];
}

void Source::mark_among(std::span<SourceCell> cells, double share_left) {
  const auto verdicts = stiff_->find_stiff(cells, leniency_);
  for (std::size_t n = 0; n < cells.size(); ++n) {
    const std::optional<double>& rate = verdicts[n];
    if (!rate || std::exchange(is_marked(cells[n].point), 1) != 0) continue;
    marks_.push_back({cells[n].point, *rate, share_left});
  }
}

/// A cell at rest shows nothing of its source's rate until the flow disturbs it.
void Source::mark_late_cells(double time, Index j, Index k) {
  const Index count = block_.count()[0];
  midpoint_ = state_;
  for (const int c : feedback_->driven) {
    std::copy_n(values_[c], count, held_[c].data());
    add_scaled(state_[c], 0.5 * step_dt_, values_[c], count, rows_[c].data());
    midpoint_[c] = rows_[c].data();
  }
  evaluate_at(samplers_.front(), midpoint_, time, j, k);
  suspects_->screen(state_, values_, midpoint_, {step_time_, step_dt_, leniency_}, j, k,
                    marks_.empty() ? nullptr : &is_marked({0, j, k}));
  suspects_->flush();
  for (const int c : feedback_->driven) values_[c] = held_[c].data();
}

void Source::clear_marked_values(Index j, Index k) {
  const char* is_clear = &is_marked({0, j, k});
  for (const int c : feedback_->driven) {
    for (Index i = 0; i < block_.count()[0]; ++i)
      rows_[c][i] = is_clear[i] != 0 ? 0 : values_[c][i];
    values_[c] = rows_[c].data();
  }
}

void Source::unmark_if(const std::function<bool(const Mark& mark)>& is_released) {
  std::erase_if(marks_, [&](const Mark& mark) {
    const bool is_free = is_released(mark);
    if (is_free) is_marked(mark.point) = 0;
    return is_free;
  });
}

void Source::mark_stiff(std::span<const Field> state, double time, double dt, bool is_implicit) {
  unmark_if([](const Mark&) { return true; });
  has_failed_ = false;
  step_time_ = time;
  step_dt_ = dt;
  late_share_ = 0;
  leniency_ = leniency_of(is_implicit);
  if (is_mild(dt, is_implicit)) return;
  stiff_->set_moment(time + dt / 2);
  suspects_->send_to([this](auto cells) { mark_among(cells, 0.5); });
  for_each_row(block_.box(), [&](Index j, Index k) {
    point_at(state, j, k);
    take_midpoint(time, dt, j, k, false);
    suspects_->screen(state_, values_, midpoint_, {time, dt, leniency_, is_implicit}, j, k);
    suspects_->send_full_batches();
  });
  suspects_->flush();
}

void Source::advance_marked(std::span<Field> state, double time, double dt) {
  if (marks_.empty()) return;
  suspects_->send_to([&](auto cells) { integrate(cells, state); });
  for (const Mark& mark : marks_) {
    point_at(state, mark.point[1], mark.point[2]);
    suspects_->add(state_, mark.point, time, dt);
    suspects_->send_full_batches();
  }
  suspects_->flush();
}

void Source::begin_split(std::span<Field> state, double time, double dt) {
  mark_stiff(state, time, dt);
  advance_marked(state, time, dt / 2);
}

void Source::watch(double share_left) {
  if (is_mild(step_dt_)) return;
  late_share_ = share_left;
  suspects_->send_to([this](auto cells) { mark_among(cells, late_share_); });
}

void Source::end_split(std::span<Field> state) {
  late_share_ = 0;
  if (marks_.empty()) return;
  suspects_->send_to([&](auto cells) { integrate(cells, state); });
  for (const auto& [point, rate, share_left] : marks_) {
    point_at(state, point[1], point[2]);
    suspects_->add(state_, point, step_time_ + (1 - share_left) * step_dt_, share_left * step_dt_);
    suspects_->send_full_batches();
  }
  suspects_->flush();
}

}  // namespace courant
