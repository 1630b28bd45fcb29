#include "models/hyperbolic/schemes/dissipation.hpp"

#include "models/hyperbolic/schemes/uno_slope.hpp"

namespace courant {
namespace {

/// θ: the `roughness` of two neighbouring strengths, as a part of their size.
Pack switch_of(const Pack& roughness, const Pack& p, const Pack& q) {
  const Pack size = abs(p) + abs(q);
  return select(size > Pack(0), abs(roughness) / size, Pack(0));
}

Pack switch_of(const Pack& p, const Pack& q) { return switch_of(q - p, p, q); }

Pack hybrid_symmetric(const AroundFace& alpha) {
  return (1.0 - max(switch_of(alpha[-1], alpha[0]), switch_of(alpha[0], alpha[1]))) * alpha[0];
}

Pack hybrid_upwind(const AroundFace& alpha) {
  return (1.0 - switch_of(alpha.along(-1), alpha[0])) * alpha[0];
}

/// Curvature that a cell shares with both its neighbours does not count as roughness.
Pack hybrid_uniform(const AroundFace& alpha) {
  const auto curvature = [&](Index cell) { return alpha[cell + 1] - alpha[cell]; };
  const auto in_cell = [&](Index cell) {
    const Pack around = limiter_minmod(curvature(cell - 1), curvature(cell + 1));
    const Pack shared = limiter_minmod(curvature(cell), around);
    return switch_of(curvature(cell) - shared, alpha[cell], alpha[cell + 1]);
  };
  return (1.0 - max(in_cell(-1), in_cell(0))) * alpha[0];
}

Pack corrected_upwind(const AroundFace& alpha) { return limiter_mc(alpha.along(-1), alpha[0]); }

Pack corrected_symmetric(const AroundFace& alpha) {
  return limiter_minmod(2.0 * alpha[0], limiter_mc(alpha[-1], alpha[1]));
}

template <Pack (*limited)(const AroundFace&)>
[[gnu::flatten]] void limit_strengths(const Pencil& pencil, Rows out, Span faces) {
  const Index stride = pencil.stride;
  for (int k = 0; k < pencil.components; ++k) {
    const double* speeds = pencil.speeds[k];
    const double* strengths = pencil.strengths[k];
    double* row = out[k];
    for_each_pack(faces, [=](Index n) {
      store(row + n, limited({strengths + n, stride, load(speeds + n) > Pack(0)}));
    });
  }
}

}  // namespace

std::vector<DissipativeForm> hybrid_forms() {
  return {{"symmetric", limit_strengths<hybrid_symmetric>, 2},
          {"upwind", limit_strengths<hybrid_upwind>, 2},
          {"uniform", limit_strengths<hybrid_uniform>, 3}};
}

std::vector<DissipativeForm> corrected_forms() {
  return {{"upwind", limit_strengths<corrected_upwind>, 2},
          {"symmetric", limit_strengths<corrected_symmetric>, 2},
          {"uniform", limit_strengths<upwind_uno_slope>, 3}};
}

}  // namespace courant
