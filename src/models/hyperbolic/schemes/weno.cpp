// Jiang and Shu's (1996) finite differences: the flux is split into parts that run either way,
// and each is reconstructed from upwind, in the waves of the face.
#include "models/hyperbolic/schemes/weno.hpp"

#include "models/hyperbolic/schemes/damped_flux.hpp"
#include "models/hyperbolic/schemes/families.hpp"
#include "models/hyperbolic/schemes/options.hpp"

namespace courant {
namespace {

constexpr Index weno_reach = 3;
using StencilJumps = std::array<Rows, 2 * weno_reach - 1>;

/// The five jumps of `values` around each face, in that face's waves, in spares from `first` on.
StencilJumps resolve_stencil(const Law& law, const Pencil& pencil, Rows values, std::size_t first,
                             Span faces) {
  const Rows jumps = pencil.flux;
  take_jumps(pencil, values, jumps, pencil.widened(faces, weno_reach - 1));
  StencilJumps resolved;
  for (Index i = 0; i < std::ssize(resolved); ++i) {
    resolved[i] = pencil.spare[first + i];
    const Rows shifted = jumps.shifted((i + 1 - weno_reach) * pencil.stride);
    law.resolve_into_waves(pencil, shifted, resolved[i], faces);
  }
  return resolved;
}

/// The parts are ½(f ± sq), where s is the wave's greatest speed anywhere in the stencil.
[[gnu::flatten]] void weno5_fluxes(const Law& law, const Pencil& pencil, Span faces) {
  const Span cells = pencil.beside(pencil.widened(faces, weno_reach - 1));
  law.split_jumps(pencil, faces);
  const SpeedBounds bounds = bound_speeds(law, pencil, faces);
  law.physical_flux(pencil, pencil.state, pencil.lower, cells, At::cells);
  const StencilJumps df = resolve_stencil(law, pencil, pencil.lower, 0, faces);
  const StencilJumps dq = resolve_stencil(law, pencil, pencil.state, df.size(), faces);
  const Rows speeds = pencil.lower;
  law.wave_speeds(pencil, pencil.state, speeds, cells, At::cells);

  fill_rows(pencil, pencil.flux, faces, [&](int k, Index n) {
    Pack speed = max(-load(bounds.least[k] + n), load(bounds.greatest[k] + n));
    for (Index i = 1 - weno_reach; i <= weno_reach; ++i) {
      speed = max(speed, abs(load(speeds[k] + n + i * pencil.stride)));
    }
    const auto carried = [&](int i) { return speed * load(dq[i][k] + n); };
    const auto up = [&](int i) { return carried(i) + load(df[i][k] + n); };
    const auto down = [&](int i) { return carried(i) - load(df[i][k] + n); };
    // Where s is the wave's own speed, one part is so flat that the weights would take its
    // truncation error for a jump, and lose an order. So each is judged against the whole wave.
    const auto square = [&](int i) { return carried(i) * carried(i); };
    const Pack negligible = 0.01 * ((square(0) + square(4)) + (square(1) + square(3)) + square(2));
    return carried(2) - (weno_z_rise(up(0), up(1), up(2), up(3), negligible) +
                         weno_z_rise(down(4), down(3), down(2), down(1), negligible));
  });
  damp_central_flux(law, pencil, faces);
}

Scheme weno5(const Entry& table, const Law& law) {
  Scheme scheme;
  scheme.reach = weno_reach;
  scheme.repairs = true;
  scheme.stages = ssp_rk3_stages(std::bind_front(weno5_fluxes, std::cref(law)));
  scheme.if_stretched = table.require("name").error(
      R"("weno5" is fifth order only with equal spacing along each axis; on a stretched grid use "muscl")");
  return scheme;
}

}  // namespace

std::vector<SchemeRow> weno_schemes() {
  return {{{.name = "weno5",
            .options = {},
            .order = 5,
            .stability = "Courant numbers sum to 1",
            .reference = "Jiang and Shu (1996); Borges et al. (2008)"},
           weno5}};
}

}  // namespace courant
