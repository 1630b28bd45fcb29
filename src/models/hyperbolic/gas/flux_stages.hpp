// The loops that take a flux function of the gas over the faces of a pencil.
#pragma once

#include "models/hyperbolic/gas/fluxes.hpp"
#include "models/hyperbolic/pencil_cells.hpp"
#include "models/hyperbolic/shortcut.hpp"

namespace courant {

/// Calls `visit(entry, flux)` for each pack of `faces`. A flux that `is_bounded` takes the
/// `WaveBounds` as well.
template <int D, class Flux, bool is_bounded, class Visit>
void for_each_flux(double gamma, FaceStates states, Span faces, Visit&& visit) {
  const IdealGas<D> gas(gamma);
  const auto at = [&](auto function, Index n, const auto&... more) {
    return function(gas, Primitive<D>::load_from(states.left, n),
                    Primitive<D>::load_from(states.right, n), more...);
  };
  if constexpr (!is_bounded) {
    for_each_pack(faces, [&](Index n) { visit(n, at(Flux{}, n)); });
  } else {
    // The bounds are a long chain of roots and quotients, so they are started one pack early.
    const auto bounds = [](const auto&... face) { return wave_bounds(face...); };
    WaveBounds waves = at(bounds, first_pack(faces));
    for_each_pack(faces, [&](Index n) {
      const WaveBounds next = at(bounds, n + lanes);
      visit(n, at(Flux{}, n, waves));
      waves = {next.slowest, next.fastest};
    });
  }
}

template <int D, class Flux, bool is_bounded>
struct FluxStage {
  [[gnu::flatten]] void operator()(const Pencil& pencil, Rows left, Rows right, Span faces) const {
    const Rows out = pencil.flux;
    for_each_flux<D, Flux, is_bounded>(gamma, {left, right}, faces, [&](Index n, const auto& flux) {
      pencil.prefetch(n);
      flux.store_to(out, n);
    });
  }

  double gamma;
};

/// For a bounded flux. The others are too slow or too rare to repay the time to compile it.
template <int D, class Flux>
class DrainingStage final : public DrainingSolver {
 public:
  explicit DrainingStage(double gamma) : gamma_(gamma) {}

  [[gnu::flatten]] bool update(const Pencil& pencil, FaceStates faces, std::span<Field> fields,
                               Index margin) const override {
    const PencilCells<double, D + 2> cells(pencil, in_pencil_order<D>(fields, pencil.axis));
    const Span checked = pencil.cells(margin);
    const Rows state = pencil.state;
    const auto fetch = pencil.prefetcher<D + 2>();
    Mask is_fine(true);
    for_each_outflow(pencil, faces, margin, [&](Index n, const Pack& ratio, const auto& outflow) {
      fetch(n);
      const auto q =
          Conserved<D>::of([&](int c) { return drained(load(state[c] + n), ratio, outflow[c]); });
      cells.write(n, q);
      Mask passes = IdealGas<D>::is_admissible(q);
      if (!checked.holds_pack(n)) passes = passes || !checked.lanes_of_pack(n);
      is_fine = is_fine && passes;
    });
    return all(is_fine);
  }

  [[gnu::flatten]] void store_outflow(const Pencil& pencil, FaceStates faces,
                                      std::span<Field> fields, Index shift) const override {
    const PencilCells<double, D + 2> cells(pencil, in_pencil_order<D>(fields, pencil.axis, shift));
    const auto fetch = pencil.prefetcher<2 * (D + 2)>();
    for_each_outflow(pencil, faces, 0, [&](Index n, const Pack& ratio, const auto& outflow) {
      fetch(n);
      cells.write(n, ratio * outflow);
    });
  }

 private:
  /// Calls `visit(entry, dt/h, F₊ − F₋)`. Lanes outside the cells and `margin` mean nothing.
  template <class Visit>
  void for_each_outflow(const Pencil& pencil, FaceStates faces, Index margin, Visit&& visit) const {
    const double* ratio = pencil.ratio;
    with_stride<D>(pencil, [&](auto stride) {
      auto previous = Conserved<D>::of([](int) { return Pack(0); });
      for_each_flux<D, Flux, true>(
          gamma_, faces, pencil.faces(margin), [&](Index n, const Conserved<D>& flux) {
            visit(n, load(ratio + n), Conserved<D>::of([&](int c) {
                    return flux[c] - cells_before<stride>(previous[c], flux[c]);
                  }));
            previous = flux.copy();
          });
    });
  }

  double gamma_;
};

}  // namespace courant
