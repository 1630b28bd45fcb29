#include "models/hyperbolic/gas/flux_catalogue.hpp"

#include "models/hyperbolic/gas/fluxes.hpp"

namespace courant {
namespace {

/// A flux that `is_bounded` takes the `WaveBounds` as well.
template <int D, class Flux, bool is_bounded>
struct FluxStage {
  [[gnu::flatten]] void operator()(const Pencil& pencil, Rows left, Rows right, Span faces) const {
    const IdealGas<D> gas(gamma);
    const Rows out = pencil.flux;
    const auto at = [&](auto function, Index n, const auto&... more) {
      return function(gas, Primitive<D>::load_from(left, n), Primitive<D>::load_from(right, n),
                      more...);
    };
    if constexpr (!is_bounded) {
      for_each_pack(faces, [&](Index n) {
        pencil.prefetch(n);
        at(Flux{}, n).store_to(out, n);
      });
    } else {
      // The bounds are a long chain of roots and quotients, so they are started one pack early.
      const auto bounds = [](const auto&... face) { return wave_bounds(face...); };
      WaveBounds waves = at(bounds, first_pack(faces));
      for_each_pack(faces, [&](Index n) {
        pencil.prefetch(n);
        const WaveBounds next = at(bounds, n + lanes);
        at(Flux{}, n, waves).store_to(out, n);
        waves = {next.slowest, next.fastest};
      });
    }
  }

  double gamma;
};

constexpr double full_limit(double /*gamma*/) { return 1; }

template <double (*courant_limit)(double gamma) = full_limit, bool is_bounded = false, class Flux>
GasFlux row(std::string_view name, Flux /*flux*/) {
  return {name, [](int dimensions, double gamma) -> RiemannSolver {
            if (dimensions == 1)
              return {FluxStage<1, Flux, is_bounded>{gamma}, courant_limit(gamma)};
            if (dimensions == 2)
              return {FluxStage<2, Flux, is_bounded>{gamma}, courant_limit(gamma)};
            return {FluxStage<3, Flux, is_bounded>{gamma}, courant_limit(gamma)};
          }};
}

template <class Flux>
GasFlux bounded_row(std::string_view name, Flux flux) {
  return row<full_limit, true>(name, flux);
}

}  // namespace

const std::vector<GasFlux>& gas_fluxes() {
  static const std::vector<GasFlux> rows{
      bounded_row("hllc", [](const auto&... face) { return flux_hllc(face...); }),
      bounded_row("hll", [](const auto&... face) { return flux_hll(face...); }),
      row("rusanov", [](const auto&... face) { return flux_rusanov(face...); }),
      row("roe", [](const auto&... face) { return flux_roe<true>(face...); }),
      row("exact", [](const auto&... face) { return flux_exact(face...); }),
      row<steger_warming_limit>("steger-warming",
                                [](const auto&... face) { return flux_steger_warming(face...); }),
      row<van_leer_limit>("van-leer", [](const auto&... face) { return flux_van_leer(face...); }),
  };
  return rows;
}

GasFlux roe_without_entropy_fix() {
  return row("roe", [](const auto&... face) { return flux_roe<false>(face...); });
}

}  // namespace courant
