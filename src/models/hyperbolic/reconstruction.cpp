#include "models/hyperbolic/reconstruction.hpp"

#include "models/hyperbolic/limiters.hpp"

namespace courant {
namespace {

using LimiterFunction = Pack (*)(const Pack&, const Pack&);

/// Differences are taken in index space. On a stretched grid that keeps face values between their
/// neighbours, and is second order as long as the spacing varies smoothly.
template <LimiterFunction limit, bool to_faces>
void reconstruct(const Pencil& pencil, Span cells) {
  const Index stride = pencil.stride;
  for (int c = 0; c < pencil.components; ++c) {
    const double* values = pencil.primitive[c];
    double* lower = pencil.lower[c];
    double* upper = pencil.flux[c];
    for_each_pack(cells, [=](Index n) {
      const Pack value = load(values + n);
      const Pack slope =
          limit(value - load(values + n - stride), load(values + n + stride) - value);
      store(lower + n, to_faces ? value - 0.5 * slope : slope);
      if (to_faces) store(upper + n, value + 0.5 * slope);
    });
  }
}

template <LimiterFunction limit>
Limiter row(std::string_view name) {
  return {name, reconstruct<limit, false>, reconstruct<limit, true>};
}

}  // namespace

const std::vector<Limiter>& limiters() {
  static const std::vector<Limiter> rows{
      row<limiter_mc>("mc"),
      row<limiter_minmod>("minmod"),
      row<limiter_van_leer>("van-leer"),
      row<limiter_superbee>("superbee"),
  };
  return rows;
}

}  // namespace courant
