// The gas's dissipative flux, in the frame of a face. A sweep stores the `FaceWaves` of every
// face, lets a `DissipativeForm` limit their strengths, and then takes `flux_dissipative`.
#pragma once

#include "models/hyperbolic/gas/gas_waves.hpp"
#include "models/hyperbolic/schemes/dissipation.hpp"

namespace courant {

/// Roe's waves between two states, and Einfeldt's bounds on their speeds.
template <int D>
struct FaceWaves {
  WaveBasis<D> basis;
  PerWave<D> strengths;
  WaveBounds bounds;

  static FaceWaves between(const IdealGas<D>& gas, const Primitive<D>& left,
                           const Primitive<D>& right) {
    const RoeMean<D> mean(gas, left, right);
    return {{mean.velocity, mean.sound},
            roe_strengths(mean, left, right),
            wave_bounds(gas, left, right)};
  }

  /// They are kept in the pencil's `speeds`, `strengths` and `basis`.
  static FaceWaves load_from(const Pencil& pencil, Index n) {
    return {WaveBasis<D>::load_from(pencil.basis, n),
            PerWave<D>::load_from(pencil.strengths, n),
            {load(pencil.basis[D + 1] + n), load(pencil.basis[D + 2] + n)}};
  }
  void store_to(const Pencil& pencil, Index n) const {
    speeds().store_to(pencil.speeds, n);
    strengths.store_to(pencil.strengths, n);
    basis.store_to(pencil.basis, n);
    store(pencil.basis[D + 1] + n, bounds.slowest);
    store(pencil.basis[D + 2] + n, bounds.fastest);
  }

  PerWave<D> speeds() const { return PerWave<D>::speeds(basis.velocity[0], basis.sound); }
};

/// F = ½(F_L + F_R) − ½ Σ (Q_k α_k − |a_k|(1 − λ|a_k|) g_k) r_k, for g = `limited` and λ = `ratio`.
/// The contact and the shear waves are spared most of Q, except on a face that `lies_in_shock`
/// (see `ShockSensor`), where they need it to keep neighbouring lines of cells together.
template <int D>
Conserved<D> flux_dissipative(const IdealGas<D>& gas, const Primitive<D>& left,
                              const Primitive<D>& right, const FaceWaves<D>& waves,
                              const PerWave<D>& limited, const Pack& ratio,
                              const Mask& lies_in_shock) {
  const Chord chord(waves.bounds.slowest, waves.bounds.fastest);
  const Pack& sound = waves.basis.sound;
  const Pack share = sound / (sound + abs(waves.basis.velocity[0]));
  const Pack spared = select(lies_in_shock, Pack(0), chord.at_rest() * share);
  const PerWave<D> speeds = waves.speeds();
  const auto damped = PerWave<D>::of([&](int k) {
    const Pack damping = k == 0 || k == D + 1 ? chord(speeds[k]) : chord(speeds[k]) - spared;
    return damping * waves.strengths[k] - excess_damping(speeds[k], ratio) * limited[k];
  });
  return 0.5 * (gas.flux(left) + gas.flux(right) - waves.basis.sum(gas, damped));
}

}  // namespace courant
