#include "models/hyperbolic/gas/flux_catalogue.hpp"

#include "models/hyperbolic/gas/fluxes.hpp"

namespace courant {
namespace {

template <int D, class Flux>
struct FluxStage {
  [[gnu::flatten]] void operator()(const Pencil& pencil, Rows left, Rows right, Span faces) const {
    const IdealGas<D> gas(gamma);
    const Rows out = pencil.flux;
    for_each_pack(faces, [&](Index n) {
      pencil.prefetch(n);
      Flux{}(gas, Primitive<D>::load_from(left, n), Primitive<D>::load_from(right, n))
          .store_to(out, n);
    });
  }

  double gamma;
};

constexpr double full_limit(double /*gamma*/) { return 1; }

template <double (*courant_limit)(double gamma) = full_limit, class Flux>
GasFlux row(std::string_view name, Flux /*flux*/) {
  return {name, [](int dimensions, double gamma) -> RiemannSolver {
            if (dimensions == 1) return {FluxStage<1, Flux>{gamma}, courant_limit(gamma)};
            if (dimensions == 2) return {FluxStage<2, Flux>{gamma}, courant_limit(gamma)};
            return {FluxStage<3, Flux>{gamma}, courant_limit(gamma)};
          }};
}

}  // namespace

const std::vector<GasFlux>& gas_fluxes() {
  static const std::vector<GasFlux> rows{
      row("hllc", [](const auto&... face) { return flux_hllc(face...); }),
      row("hll", [](const auto&... face) { return flux_hll(face...); }),
      row("rusanov", [](const auto&... face) { return flux_rusanov(face...); }),
      row("roe", [](const auto&... face) { return flux_roe<true>(face...); }),
      row("exact", [](const auto&... face) { return flux_exact(face...); }),
      row<steger_warming_limit>("steger-warming",
                                [](const auto&... face) { return flux_steger_warming(face...); }),
  };
  return rows;
}

GasFlux roe_without_entropy_fix() {
  return row("roe", [](const auto&... face) { return flux_roe<false>(face...); });
}

}  // namespace courant
