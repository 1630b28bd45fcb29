#include "models/hyperbolic/source.hpp"

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/state_formulas.hpp"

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

}  // namespace

Source::Source(const Block& block, const HyperbolicSettings& settings, Fault& fault)
    : sampler_(of_state(settings.law->formulas(), settings.source), Lattice(block, block.box()),
               state_inputs(settings.law->formulas())),
      fault_(fault) {
  for (int c = 0; c < settings.law->components(); ++c) {
    midpoint_.emplace_back(block.count()[0]);
    if (!settings.source[c].expr.is_zero()) driven_.push_back(c);
  }
}

void Source::evaluate_inputs(double time, Index j, Index k) {
  sampler_.set_time(time);
  sampler_.evaluate(j, k);
  if (fault_.occurred()) return;
  try {
    sampler_.require_finite();
  } catch (const Error& error) {
    fault_.note(error.what());
  }
}

void Source::evaluate(std::span<const Field> state, double time, Index j, Index k) {
  for (std::size_t c = 0; c < state.size(); ++c) sampler_.set_row(c, state[c].row(j, k));
  evaluate_inputs(time, j, k);
}

void Source::advance(std::span<Field> state, double time, double dt) {
  const Box box = state.front().layout().box();
  for_each_row(box, [&](Index j, Index k) {
    evaluate(state, time, j, k);
    for (const int c : driven_) {
      add_scaled(state[c].row(j, k), 0.5 * dt, values(c), box.end[0], midpoint_[c].data());
      sampler_.set_row(c, midpoint_[c].data());
    }
    evaluate_inputs(time + 0.5 * dt, j, k);
    for (const int c : driven_) {
      add_scaled(state[c].row(j, k), dt, values(c), box.end[0], state[c].row(j, k));
    }
  });
}

}  // namespace courant
