// Stages for fluxes of the form ½(f_L + f_R) − ½ Σ d_k r_k, where d_k damps wave k of the face.
// All of them follow `Law::split_jumps`, and use the pencil's `lower` as scratch.
#pragma once

#include "models/hyperbolic/law.hpp"
#include "models/hyperbolic/schemes/dissipation.hpp"

namespace courant {

/// The speeds over which each wave of a face spreads. They include its own.
struct SpeedBounds {
  Chord chord(int wave, Index n) const { return {load(least[wave] + n), load(greatest[wave] + n)}; }

  Rows least;
  Rows greatest;
};

/// A scalar law's take in f′ at every state between the two, as f need not be convex. A system's
/// reach to the speeds on either side of an expansion (Harten and Hyman 1983). They are kept in
/// the pencil's last two spares.
SpeedBounds bound_speeds(const Law& law, const Pencil& pencil, Span faces);

/// Turns the d_k in `pencil.flux` into the flux.
void damp_central_flux(const Law& law, const Pencil& pencil, Span faces);

/// Likewise for the mean flux over a step. The waves miss any part of Δf that is due to position,
/// so this adds Lax and Wendroff's term for it.
void damp_flux_over_step(const Law& law, const Pencil& pencil, Span faces);

}  // namespace courant
