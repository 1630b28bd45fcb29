#include "models/hyperbolic/schemes/damped_flux.hpp"

#include "models/hyperbolic/formula/scalar_law.hpp"

namespace courant {
namespace {

/// With the cells' own fluxes in `lower`.
void subtract_damped_waves(const Law& law, const Pencil& pencil, Span faces) {
  law.sum_waves(pencil, pencil.flux, pencil.flux, faces);
  for_each_wave(pencil, faces, [&](int c, Index n) {
    const Pack sum = load(pencil.lower[c] + n) + load(pencil.lower[c] + n + pencil.stride);
    store(pencil.flux[c] + n, 0.5 * (sum - load(pencil.flux[c] + n)));
  });
}

}  // namespace

SpeedBounds bound_speeds(const Law& law, const Pencil& pencil, Span faces) {
  const SpeedBounds bounds{pencil.spare[Pencil::spare_count - 2], pencil.spare.back()};
  Rows from = bounds.least;
  Rows to = bounds.greatest;
  if (law.kind() == LawKind::scalar) {
    scalar_waves(law).speed_range(pencil, pencil.state, pencil.state.shifted(pencil.stride), faces,
                                  from[0], to[0]);
  } else {
    law.wave_speeds(pencil, pencil.state, pencil.lower, pencil.beside(faces), At::cells);
    from = pencil.lower;
    to = pencil.lower.shifted(pencil.stride);
  }
  for_each_wave(pencil, faces, [&](int k, Index n) {
    const Pack speed = load(pencil.speeds[k] + n);
    store(bounds.least[k] + n, min(speed, load(from[k] + n)));
    store(bounds.greatest[k] + n, max(speed, load(to[k] + n)));
  });
  return bounds;
}

void damp_central_flux(const Law& law, const Pencil& pencil, Span faces) {
  law.physical_flux(pencil, pencil.state, pencil.lower, pencil.beside(faces), At::cells);
  subtract_damped_waves(law, pencil, faces);
}

void damp_flux_over_step(const Law& law, const Pencil& pencil, Span faces) {
  law.physical_flux(pencil, pencil.state, pencil.lower, pencil.beside(faces), At::cells);
  if (law.kind() != LawKind::gas) {
    const Rows jumps = pencil.spare.back();
    take_jumps(pencil, pencil.lower, jumps, faces);
    law.resolve_into_waves(pencil, jumps, jumps, faces);
    for_each_wave(pencil, faces, [&](int k, Index n) {
      const Pack speed = load(pencil.speeds[k] + n);
      const Pack missed = load(jumps[k] + n) - speed * load(pencil.strengths[k] + n);
      store(pencil.flux[k] + n, load(pencil.flux[k] + n) + face_ratio(pencil, n) * speed * missed);
    });
  }
  subtract_damped_waves(law, pencil, faces);
}

void take_jumps(const Pencil& pencil, Rows values, Rows out, Span faces) {
  for_each_wave(pencil, faces, [&](int c, Index n) {
    store(out[c] + n, load(values[c] + n + pencil.stride) - load(values[c] + n));
  });
}

}  // namespace courant
