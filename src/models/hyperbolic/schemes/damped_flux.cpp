#include "models/hyperbolic/schemes/damped_flux.hpp"

#include "models/hyperbolic/formula/scalar_law.hpp"

namespace courant {
namespace {

/// With the cells' own fluxes in `lower`.
void subtract_damped_waves(const Law& law, const Pencil& pencil, Span faces) {
  law.sum_waves(pencil, pencil.flux, pencil.flux, faces);
  fill_rows(pencil, pencil.flux, faces, [&](int c, Index n) {
    return face_mean(pencil, pencil.lower[c], n) - 0.5 * load(pencil.flux[c] + n);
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
  fill_rows(pencil, bounds.least, faces,
            [&](int k, Index n) { return min(load(pencil.speeds[k] + n), load(from[k] + n)); });
  fill_rows(pencil, bounds.greatest, faces,
            [&](int k, Index n) { return max(load(pencil.speeds[k] + n), load(to[k] + n)); });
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
    fill_rows(pencil, pencil.flux, faces, [&](int k, Index n) {
      const Pack speed = load(pencil.speeds[k] + n);
      const Pack missed = load(jumps[k] + n) - speed * load(pencil.strengths[k] + n);
      return load(pencil.flux[k] + n) + face_ratio(pencil, n) * speed * missed;
    });
  }
  subtract_damped_waves(law, pencil, faces);
}

}  // namespace courant
