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

void Stepper::fill_ghosts(State& state, int axis, const SplitTime& time) {
  ghost_cells_.fill(state, axis, time);
  if (geometry_) geometry_->adjust_ghosts(state, axis, time);
}

void Stepper::use_positive_flux(const double* marks, Span faces) {
  const Index stride = pencil_.stride;
  const auto positive = [&](const Pencil& pencil, Span span) {
    law_.positive_flux().solve(pencil, pencil.primitive, pencil.primitive.shifted(stride), span);
  };
  // The first-order fluxes go to `lower`, and a geometry's terms to `speeds`.
  const auto exchange_rows = [&] {
    std::swap(pencil_.flux, pencil_.lower);
    std::swap(pencil_.remainder, pencil_.speeds);
  };
  exchange_rows();
  find_fluxes(positive, faces, Geometry::Timing::instant);
  exchange_rows();
  for (int c = 0; c < pencil_.components; ++c) {
    for_each_pack(faces, [&](Index n) {
      const auto replace = [&](const Pack& mark, const double* from, double* to) {
        store(to + n, select(mark > Pack(0), load(from + n), load(to + n)));
      };
      replace(load(marks + n) + load(marks + n + stride), pencil_.lower[c], pencil_.flux[c]);
      if (geometry_) replace(load(marks + n), pencil_.speeds[c], pencil_.remainder[c]);
    });
  }
}

}  // namespace courant
