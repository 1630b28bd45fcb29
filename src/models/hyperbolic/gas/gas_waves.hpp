// The characteristic decomposition of the gas.
#pragma once

#include "models/hyperbolic/gas/fluxes.hpp"

namespace courant {

/// One number for each wave, in the order of their speeds u − c, u, ..., u, u + c.
template <int D>
struct PerWave : Components<PerWave<D>, D> {
  Pack slow;
  std::array<Pack, D> carried;  ///< the entropy wave, then the shear waves
  Pack fast;

  static PerWave speeds(const Pack& normal, const Pack& sound) {
    return PerWave::of([&](int k) {
      return k == 0 ? normal - sound : k == D + 1 ? normal + sound : normal;
    });
  }
};

/// The eigenvectors at one state. Each has a mass of 1, but a shear wave has a momentum of 1.
template <int D>
struct WaveBasis {
  std::array<Pack, D> velocity;
  Pack sound;

  static WaveBasis load_from(Rows rows, Index n) {
    WaveBasis basis;
    for (int d = 0; d < D; ++d) basis.velocity[d] = load(rows[d] + n);
    basis.sound = load(rows[D] + n);
    return basis;
  }
  void store_to(Rows rows, Index n) const {
    for (int d = 0; d < D; ++d) store(rows[d] + n, velocity[d]);
    store(rows[D] + n, sound);
  }

  Conserved<D> sum(const IdealGas<D>& gas, const PerWave<D>& amounts) const {
    const Pack acoustic = amounts.slow + amounts.fast;
    const Pack mass = acoustic + amounts.carried[0];
    std::array<Pack, D> relative = amounts.carried;  // momentum in the frame of the gas
    relative[0] = sound * (amounts.fast - amounts.slow);
    const Pack energy = 0.5 * mass * dot(velocity, velocity) + dot(velocity, relative) +
                        acoustic * sound * sound * (1 / (gas.gamma() - 1));
    Conserved<D> q{{}, mass, {}, energy};
    for (int d = 0; d < D; ++d) q.momentum[d] = mass * velocity[d] + relative[d];
    return q;
  }

  PerWave<D> resolve(const IdealGas<D>& gas, const Conserved<D>& change) const {
    const Pack slowness = 1.0 / sound;
    const Pack acoustic = gas.pressure_change(velocity, change) * slowness * slowness;
    std::array<Pack, D> carried;
    for (int d = 0; d < D; ++d) carried[d] = change.momentum[d] - velocity[d] * change.mass;
    const Pack difference = carried[0] * slowness;
    carried[0] = change.mass - acoustic;
    return {{}, 0.5 * (acoustic - difference), carried, 0.5 * (acoustic + difference)};
  }
};

/// The amounts in the jump from `left` to `right`. Taken from primitive jumps, those of a contact's
/// other waves are exactly 0.
template <int D>
PerWave<D> roe_strengths(const RoeMean<D>& mean, const Primitive<D>& left,
                         const Primitive<D>& right) {
  const Pack slowness = 1.0 / mean.sound;
  const Pack acoustic = (right.p - left.p) * slowness * slowness;
  std::array<Pack, D> carried;
  for (int d = 0; d < D; ++d) carried[d] = mean.rho * mean.velocity_jump[d];
  const Pack difference = carried[0] * slowness;
  carried[0] = (right.rho - left.rho) - acoustic;
  return {{}, 0.5 * (acoustic - difference), carried, 0.5 * (acoustic + difference)};
}

}  // namespace courant
