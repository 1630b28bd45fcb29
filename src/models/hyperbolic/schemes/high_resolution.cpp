// Schemes that work on Roe's waves: upwinding, less as much of its damping as the data allow.
#include "models/hyperbolic/schemes/damped_flux.hpp"
#include "models/hyperbolic/schemes/families.hpp"
#include "models/hyperbolic/schemes/split.hpp"
#include "models/hyperbolic/schemes/uno_slope.hpp"

namespace courant {
namespace {

/// Harten (1983): upwinding of the flux f + g, where g is the smaller of the two fluxes that
/// would turn upwinding into Lax and Wendroff's scheme at a cell's faces.
void harten_tvd_fluxes(const Law& law, const Pencil& pencil, Span faces) {
  const Span wide = pencil.widened(faces, 1);
  law.split_jumps(pencil, wide);
  const SpeedBounds bounds = bound_speeds(law, pencil, wide);
  const Rows wanted = pencil.spare[0];
  fill_rows(pencil, wanted, wide, [&](int k, Index n) {
    const Pack speed = load(pencil.speeds[k] + n);
    return 0.5 * (bounds.chord(k, n)(speed) - face_ratio(pencil, n) * (speed * speed)) *
           load(pencil.strengths[k] + n);
  });
  fill_rows(pencil, pencil.flux, faces, [&](int k, Index n) {
    const double* here = wanted[k] + n;
    const Pack left = limiter_minmod(load(here - pencil.stride), load(here));
    const Pack right = limiter_minmod(load(here), load(here + pencil.stride));
    const Pack strength = load(pencil.strengths[k] + n);
    const Pack speed = load(pencil.speeds[k] + n) +
                       select(strength != Pack(0), (right - left) / strength, Pack(0));
    const Pack damping = max(abs(speed), bounds.chord(k, n)(speed));
    return damping * strength - (left + right);
  });
  damp_flux_over_step(law, pencil, faces);
}

/// Harten and Osher (1987): the upwind cell's slope, carried at a speed that varies linearly
/// between that cell's faces.
void uno2_fluxes(const Law& law, const Pencil& pencil, Span faces) {
  law.split_jumps(pencil, pencil.widened(faces, 2));
  const SpeedBounds bounds = bound_speeds(law, pencil, faces);
  fill_rows(pencil, pencil.flux, faces, [&](int k, Index n) {
    const Pack speed = load(pencil.speeds[k] + n);
    const Mask runs_up = speed > Pack(0);
    const AroundFace alpha{pencil.strengths[k] + n, pencil.stride, runs_up};
    const Pack behind = AroundFace{pencil.speeds[k] + n, pencil.stride, runs_up}.along(-1);
    const Pack ratio = face_ratio(pencil, n);
    const Pack room = 1.0 - ratio * select(runs_up, behind, -behind);
    const Pack share = select(room > Pack(0), room / (room + ratio * abs(speed)), Pack(0));
    return bounds.chord(k, n)(speed) * alpha[0] - abs(speed) * share * upwind_uno_slope(alpha);
  });
  damp_flux_over_step(law, pencil, faces);
}

/// Boris and Book (1973): an upwind step, and then as much antidiffusion as takes no cell of its
/// result past a neighbour. A system is limited wave by wave. The entropy fix is never taken
/// back, or an expansion shock would stand.
void fct_fluxes(const Law& law, const Pencil& pencil, Span faces) {
  const Index stride = pencil.stride;
  const Rows correction = pencil.spare[0];
  const Rows diffused = pencil.spare[1];
  const Rows below = pencil.spare[2];
  const Rows above = pencil.spare[3];

  const Span wide = pencil.widened(faces, 2);
  law.split_jumps(pencil, wide);
  const SpeedBounds bounds = bound_speeds(law, pencil, wide);
  fill_rows(pencil, pencil.flux, wide, [&](int k, Index n) {
    return bounds.chord(k, n)(load(pencil.speeds[k] + n)) * load(pencil.strengths[k] + n);
  });
  damp_flux_over_step(law, pencil, wide);
  fill_rows(pencil, diffused, {wide.begin + stride, wide.end}, [&](int c, Index n) {
    const Pack outflow = face_jump(pencil, pencil.flux[c], n - stride);
    return load(pencil.state[c] + n) - load(pencil.ratio + n) * outflow;
  });

  take_jumps(pencil, diffused.shifted(-stride), below, faces);
  take_jumps(pencil, diffused.shifted(stride), above, faces);
  for (const Rows jumps : {below, above}) law.resolve_into_waves(pencil, jumps, jumps, faces);
  fill_rows(pencil, correction, faces, [&](int k, Index n) {
    const Pack damping = excess_damping(load(pencil.speeds[k] + n), face_ratio(pencil, n));
    const Pack allowed = limiter_minmod(load(below[k] + n) / load(pencil.ratio + n),
                                        load(above[k] + n) / load(pencil.ratio + n + stride));
    return limiter_minmod(0.5 * damping * load(pencil.strengths[k] + n), allowed);
  });
  law.sum_waves(pencil, correction, correction, faces);
  fill_rows(pencil, pencil.flux, faces,
            [&](int c, Index n) { return load(pencil.flux[c] + n) + load(correction[c] + n); });
}

SchemeRow limited_row(const std::string& name, void (*fluxes)(const Law&, const Pencil&, Span),
                      Index reach, const TvdRange& tvd, const std::string& reference) {
  const auto read = [=](const Entry& table, const Law& law) {
    return split_scheme(table, std::bind_front(fluxes, std::cref(law)), reach);
  };
  SchemeRow row{split_scheme_info(name, reference), read};
  row.tvd = tvd;
  return row;
}

}  // namespace

std::vector<SchemeRow> high_resolution_schemes() {
  return {limited_row("harten-tvd", harten_tvd_fluxes, 2, {1}, "Harten (1983)"),
          limited_row("uno2", uno2_fluxes, 3, {}, "Harten and Osher (1987)"),
          limited_row("fct", fct_fluxes, 3, {}, "Boris and Book (1973)")};
}

}  // namespace courant
