// Differences for h·A ∂q/∂x along a pencil. Each fills `pencil.remainder` on `cells`, so that a
// sweep is q′ = q − (dt/h)·remainder.
#pragma once

#include <functional>

#include "models/hyperbolic/law.hpp"
#include "models/hyperbolic/transport/transport.hpp"

namespace courant {

using Differences = std::function<void(const Pencil& pencil, Span cells)>;

/// ½A(q₊ − q₋), less `smoothing`·(h/dt)(q₊ − 2q + q₋).
Differences central_differences(const Law& law, double smoothing = 0);

/// Courant, Isaacson and Rees (1952): each wave of the point's own matrix, from its upwind side.
Differences upwind_differences(const Law& law, const Transport& transport);

/// `inner` on the points of `box`, in global indices, and `outer` on the rest.
Differences differences_within(const Box& box, const Differences& inner, const Differences& outer);

/// Lax and Wendroff (1960), in two steps: to the faces at half the step, then across the cell.
Differences lax_wendroff_differences(const Law& law);

// For one field: a(u₊ − u₋), with both faces' values from the side that the point's a comes from.

/// The values half a step later on limited slopes (van Leer 1984).
Differences hancock_differences(const Law& law, Limiter limiter);
/// Likewise on the slopes to the upwind neighbours (Warming and Beam 1976).
Differences beam_warming_differences(const Law& law);
/// WENO-Z's values.
Differences weno_differences(const Law& law);

}  // namespace courant
