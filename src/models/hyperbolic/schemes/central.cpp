// The classical central schemes, which need no Riemann solver. Below, λ = dt/h, Δ is the jump
// across a face, and a bar is the mean of its two sides.
#include <algorithm>
#include <cmath>
#include <limits>

#include "models/hyperbolic/cross_terms.hpp"
#include "models/hyperbolic/formula/scalar_law.hpp"
#include "models/hyperbolic/schemes/faces.hpp"
#include "models/hyperbolic/schemes/families.hpp"
#include "models/hyperbolic/schemes/split.hpp"

namespace courant {
namespace {

/// f(q) in the cells beside `faces`, in the first spare rows.
Rows cell_fluxes(const Law& law, const Pencil& pencil, Span faces) {
  law.physical_flux(pencil, pencil.state, pencil.spare[0], pencil.beside(faces), At::cells);
  return pencil.spare[0];
}

Scheme central_split_scheme(const Entry& table, const FaceFluxes& fluxes, Index reach = 1) {
  Scheme scheme = split_scheme(table, fluxes, reach);
  scheme.is_central = true;
  return scheme;
}

/// F = f̄ − Δq/(2λd), which replaces each value by the mean of its neighbours along d axes.
Scheme lax_friedrichs(const SchemeTable& table, const Law& law) {
  Scheme scheme;
  scheme.splitting = read_splitting(table);
  const double axes = scheme.is_split() ? 1 : table.dimensions;
  const auto fluxes = [&law, axes](const Pencil& pencil, Span faces) {
    const Rows f = cell_fluxes(law, pencil, faces);
    fill_rows(pencil, pencil.flux, faces, [&](int c, Index n) {
      // The narrower cell sets λ, or its own value would get a negative weight.
      const Pack ratio = max(load(pencil.ratio + n), load(pencil.ratio + n + pencil.stride));
      return face_mean(pencil, f[c], n) -
             face_jump(pencil, pencil.state[c], n) / (2 * axes * ratio);
    });
  };
  scheme.stages = {{.fluxes = fluxes}};
  scheme.courant_limit = 1 / axes;
  scheme.limits_each_axis = true;
  return scheme;
}

/// F = f̄ + f′(q̄)·δq, where δq = −½λΔf, with any cross terms, is the change in half a step.
void lax_wendroff_fluxes(const Law& law, const Pencil& pencil, Span faces, Rows out,
                         bool has_cross_terms = false) {
  const Rows f = cell_fluxes(law, pencil, faces);
  const Rows middle = pencil.spare[1];
  take_means(pencil, pencil.state, middle, faces);
  fill_rows(pencil, out, faces, [&](int c, Index n) {
    const Pack change = -0.5 * face_ratio(pencil, n) * face_jump(pencil, f[c], n);
    if (!has_cross_terms) return change;
    return change +
           (face_mean(pencil, pencil.spare[CrossTerms::spare][c], n) - load(middle[c] + n));
  });
  law.apply_jacobian(pencil, middle, out, out, faces, At::faces);
  fill_rows(pencil, out, faces,
            [&](int c, Index n) { return face_mean(pencil, f[c], n) + load(out[c] + n); });
}

Scheme lax_wendroff(const SchemeTable& table, const Law& law) {
  Scheme scheme;
  scheme.splitting = read_splitting(table);
  scheme.is_central = true;
  scheme.has_cross_terms = !scheme.is_split();
  const auto fluxes = [&law, crossed = scheme.has_cross_terms](const Pencil& pencil, Span faces) {
    lax_wendroff_fluxes(law, pencil, faces, pencil.flux, crossed);
  };
  scheme.stages = {{.time = 0.5, .fluxes = fluxes}};
  // Unsplit it needs Σ ν^⅔ ≤ 1, which this bound on Σ ν ensures, sharply when all ν are equal.
  if (scheme.has_cross_terms) scheme.courant_limit = 1 / std::sqrt(table.dimensions);
  return scheme;
}

/// The β of each face. Only ½ treats both sides alike, as the faces at a wall must if nothing is
/// to leak, so the faces at the domain's sides take that.
const double* predictor_offsets(const Pencil& pencil, Span faces, double beta) {
  double* offsets = pencil.spare[2][0];
  for_each_pack(faces, [&](Index n) { store(offsets + n, Pack(beta)); });
  const Block& block = pencil.block();
  const Axis& axis = block.grid().axes[pencil.axis];
  if (axis.is_periodic()) return offsets;
  const Index first = block.global(pencil.origin)[pencil.axis];
  const Index gap = axis.centering() == Centering::node ? 1 : 0;
  for (const Index face : {Index{0}, gap, axis.points() - gap, axis.points()}) {
    const Index n = faces.begin + (face - first) * pencil.stride;
    if (n >= faces.begin && n < faces.end) std::fill_n(offsets + n, pencil.stride, 0.5);
  }
  return offsets;
}

/// Replaces `states` by their fluxes. Where those depend on position, it is β of the way from the
/// cell below each face to the one above.
void to_offset_fluxes(const Law& law, const Pencil& pencil, Rows states, const double* beta,
                      Span faces) {
  const Index stride = pencil.stride;
  const Rows above = pencil.spare[3];
  law.physical_flux(pencil, states.shifted(-stride), above,
                    {faces.begin + stride, faces.end + stride}, At::cells);
  law.physical_flux(pencil, states, states, faces, At::cells);
  fill_rows(pencil, states, faces, [&](int c, Index n) {
    const Pack below = load(states[c] + n);
    return below + load(beta + n) * (load(above[c] + n + stride) - below);
  });
}

/// S(α, β): q̃ = q̄ + (β − ½)Δq − αλΔf is the state at t + α·dt and x + βh, and
/// F = f̄ + (f(q̃) − f̄ − (β − ½)Δf)/2α.
Scheme two_step(const Entry& table, const Law& law, double alpha, double beta) {
  const auto fluxes = [&law, alpha, beta](const Pencil& pencil, Span faces) {
    const Rows f = cell_fluxes(law, pencil, faces);
    const Rows predicted = pencil.spare[1];
    const double* offsets = predictor_offsets(pencil, faces, beta);
    const auto at_offset = [&](const double* row, Index n) {
      return face_mean(pencil, row, n) + (load(offsets + n) - 0.5) * face_jump(pencil, row, n);
    };
    fill_rows(pencil, predicted, faces, [&](int c, Index n) {
      return at_offset(pencil.state[c], n) -
             alpha * face_ratio(pencil, n) * face_jump(pencil, f[c], n);
    });
    if (beta == 0.5 || law.kind() == LawKind::gas) {
      law.physical_flux(pencil, predicted, predicted, faces, At::faces);
    } else {
      to_offset_fluxes(law, pencil, predicted, offsets, faces);
    }
    fill_rows(pencil, pencil.flux, faces, [&](int c, Index n) {
      return face_mean(pencil, f[c], n) +
             0.5 / alpha * (load(predicted[c] + n) - at_offset(f[c], n));
    });
  };
  return central_split_scheme(table, fluxes);
}

Scheme general_two_step(const SchemeTable& table, const Law& law) {
  const Entry alpha = table.get("alpha", 0.5);
  if (table.scope.number(alpha) == 0) {
    throw alpha.error("the corrector divides by alpha, which is 0");
  }
  return two_step(table, law, table.scope.number(alpha),
                  table.scope.number(table.get("beta", 0.5)));
}

SchemeRow named_two_step(const std::string& name, double alpha, double beta,
                         const std::string& reference) {
  return {split_scheme_info(name, reference), [alpha, beta](const Entry& table, const Law& law) {
            return two_step(table, law, alpha, beta);
          }};
}

/// h^`exponent` at each face, with h the width of the cell below.
const double* powers_of_width(const Pencil& pencil, Span faces, double exponent) {
  double* powers = pencil.spare[2][0];
  for (Index n = faces.begin; n < faces.end; ++n) {
    const bool is_repeat = n > faces.begin && pencil.ratio[n] == pencil.ratio[n - 1];
    powers[n] = is_repeat ? powers[n - 1] : std::pow(pencil.dt / pencil.ratio[n], exponent);
  }
  return powers;
}

/// F = f̄ − ½λ(Δf/Δu)Δf − c|Δf′|Δu, with the last term only where |Δu| ≥ h^α.
Scheme majda_osher(const SchemeTable& table, const Law& law) {
  if (!scalar_waves(law).is_convex()) {
    throw table.require("name").error(
        R"("majda-osher" needs a flux that is convex or concave over the data; try "muscl-hancock")");
  }
  const double viscosity = table.scope.positive(table.get("viscosity", 0.25));
  const double exponent = table.scope.positive(table.get("exponent", 0.5));
  const auto fluxes = [&law, viscosity, exponent](const Pencil& pencil, Span faces) {
    const double* f = cell_fluxes(law, pencil, faces)[0];
    const Rows speeds = pencil.spare[1];
    law.wave_speeds(pencil, pencil.state, speeds, pencil.beside(faces), At::cells);
    law.split_jumps(pencil, faces);
    const double* steep = powers_of_width(pencil, faces, exponent);
    fill_rows(pencil, pencil.flux, faces, [&](int /*component*/, Index n) {
      const Pack ratio = face_ratio(pencil, n);
      const Pack jump = face_jump(pencil, pencil.state[0], n);
      const Mask is_steep = abs(jump) >= load(steep + n);
      return face_mean(pencil, f, n) -
             0.5 * ratio * load(pencil.speeds[0] + n) * face_jump(pencil, f, n) -
             select(is_steep, viscosity * abs(face_jump(pencil, speeds[0], n)) * jump, Pack(0));
    });
  };
  Scheme scheme = central_split_scheme(table, fluxes);
  scheme.courant_limit = std::min(1.0, 0.25 / viscosity);  // for a shock that stands still
  return scheme;
}

/// |Δ₊ − Δ₋|/(|Δ₊| + |Δ₋| + ε|q|), each summed over `count` components. It is near 1 beside a
/// jump, and O(h) in smooth flow; the term in ε keeps it so at extrema.
Pack roughness(const Pencil& pencil, int first, int count, Index n) {
  constexpr double ripple = 0.01;
  Pack bend(0);
  Pack scale(std::numeric_limits<double>::min());
  for (int c = first; c < first + count; ++c) {
    const Pack above = face_jump(pencil, pencil.state[c], n);
    const Pack below = face_jump(pencil, pencil.state[c], n - pencil.stride);
    bend += abs(above - below);
    scale += (abs(above) + abs(below)) + ripple * abs(load(pencil.state[c] + n));
  }
  return bend / scale;
}

/// F = θ·(a first-order flux) + (1 − θ)·(Lax and Wendroff's), with the rougher cell's θ.
Scheme harten_zwas(const Entry& table, const Law& law) {
  const auto fluxes = [&law, first_order = law.positive_flux()](const Pencil& pencil, Span faces) {
    const int count = pencil.components;
    const bool is_gas = law.kind() == LawKind::gas;
    const Rows second_order = pencil.spare[2];
    double* theta = pencil.spare[3][0];
    for_each_pack(pencil.beside(faces), [&](Index n) {
      // Mass and energy are judged apart, so that the units do not matter.
      store(theta + n, is_gas ? max(roughness(pencil, 0, 1, n), roughness(pencil, count - 1, 1, n))
                              : roughness(pencil, 0, count, n));
    });
    lax_wendroff_fluxes(law, pencil, faces, second_order);
    first_order.solve(pencil, pencil.primitive, pencil.primitive.shifted(pencil.stride), faces);
    fill_rows(pencil, pencil.flux, faces, [&](int c, Index n) {
      const Pack weight = max(load(theta + n), load(theta + n + pencil.stride));
      return weight * load(pencil.flux[c] + n) + (1.0 - weight) * load(second_order[c] + n);
    });
  };
  return central_split_scheme(table, fluxes, 2);
}

}  // namespace

std::vector<SchemeRow> central_schemes() {
  std::vector<SchemeRow> rows{
      {{.name = "lax-friedrichs",
        .options = {splitting_option()},
        .stability = "Courant number 1 along each axis; unsplit, 1/d in d dimensions",
        .reference = "Lax (1954)"},
       lax_friedrichs},
      {{.name = "lax-wendroff",
        .options = {splitting_option()},
        .order = 2,
        .stability = "Courant number 1 along each axis; unsplit, their sum 1/sqrt(d)",
        .reference = "Lax and Wendroff (1960, 1964)"},
       lax_wendroff},
      {split_scheme_info("two-step", "Lerat and Peyret (1974)", {{"alpha", {}}, {"beta", {}}}),
       general_two_step},
      named_two_step("richtmyer", 0.5, 0.5, "Richtmyer (1963)"),
      named_two_step("rubin-burstein", 1, 0.5, "Rubin and Burstein (1967)"),
      named_two_step("maccormack", 1, 0, "MacCormack (1969)")};
  for (SchemeRow& row : rows) row.needs_sound_speed = false;
  rows.push_back({{.name = "majda-osher",
                   .options = {{"viscosity", {}}, {"exponent", {}}, split_only_option()},
                   .order = 2,
                   .stability = "Courant number 1, or 1/(4 viscosity) if less, along each axis",
                   .reference = "Majda and Osher (1979)"},
                  majda_osher,
                  {LawKind::scalar}});
  rows.push_back({split_scheme_info("harten-zwas", "Harten and Zwas (1972)"), harten_zwas});
  return rows;
}

}  // namespace courant
