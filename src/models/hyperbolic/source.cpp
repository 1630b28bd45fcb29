#include "models/hyperbolic/source.hpp"

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/state_formulas.hpp"

namespace courant {
namespace {

std::vector<Formula> of_state(const LawFormulas& law, std::vector<Formula> source) {
  for (Formula& term : source) term.expr = substitute(term.expr, law.fields, law.primitive);
  return source;
}

}  // namespace

Source::Source(const Block& block, const HyperbolicSettings& settings, Fault& fault)
    : sampler_(of_state(settings.law->formulas(), settings.source), Lattice(block, block.box()),
               state_inputs(settings.law->formulas())),
      fault_(fault) {
  for (int c = 0; c < settings.law->components(); ++c) midpoint_.emplace_back(block.count()[0]);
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
  // to = from + step·s, leaving alone what lies past the row's end
  const auto add = [&](const double* from, double step, int c, double* to) {
    const double* rate = values(c);
    for (Index i = 0; i < box.end[0]; i += lanes) {
      const Pack old = load(from + i);
      store(to + i, select(first_lanes(box.end[0] - i), old + step * load(rate + i), old));
    }
  };
  const auto count = static_cast<int>(state.size());
  for_each_row(box, [&](Index j, Index k) {
    evaluate(state, time, j, k);
    for (int c = 0; c < count; ++c) add(state[c].row(j, k), 0.5 * dt, c, midpoint_[c].data());
    for (int c = 0; c < count; ++c) sampler_.set_row(c, midpoint_[c].data());
    evaluate_inputs(time + 0.5 * dt, j, k);
    for (int c = 0; c < count; ++c) add(state[c].row(j, k), dt, c, state[c].row(j, k));
  });
}

}  // namespace courant
