#include "models/hyperbolic/stepper.hpp"

#include <utility>

namespace courant {

Stepper::Stepper(const Block& block, const HyperbolicSettings& settings, Fault& fault)
    : block_(block),
      law_(*settings.law),
      scheme_(settings.scheme),
      ghost_cells_(block, settings, fault),
      pencil_(block, law_.components(), scheme_.ghosts(), scheme_.is_split()) {
  if (!settings.source.empty()) source_.emplace(block, settings, fault);
}

State Stepper::allocate_state() const {
  const Layout layout(block_.count(), block_.dimensions(), scheme_.ghosts());
  State state;
  for (int c = 0; c < law_.components(); ++c)
    state.emplace_back(layout).fill(0);  // touches the pages now
  return state;
}

void Stepper::try_source(const State& state) {
  if (!source_) return;
  for_each_row(block_.box(), [&](Index j, Index k) { source_->evaluate(state, 0, j, k); });
}

void Stepper::use_positive_flux(const double* marks, Span faces) {
  const Index stride = pencil_.stride;
  std::swap(pencil_.flux, pencil_.lower);
  law_.positive_flux().solve(pencil_, pencil_.primitive, pencil_.primitive.shifted(stride), faces);
  std::swap(pencil_.flux, pencil_.lower);
  for (int c = 0; c < pencil_.components; ++c) {
    for_each_pack(faces, [&](Index n) {
      const Mask is_redone = load(marks + n) + load(marks + n + stride) > Pack(0);
      store(pencil_.flux[c] + n,
            select(is_redone, load(pencil_.lower[c] + n), load(pencil_.flux[c] + n)));
    });
  }
}

}  // namespace courant
