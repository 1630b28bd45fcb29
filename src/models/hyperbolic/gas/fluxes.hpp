// Numerical fluxes of the gas. Each is written so that the mirror image of its states gives the
// mirror image of its flux to the last bit, which is what keeps symmetric flows symmetric.
#pragma once

#include <algorithm>
#include <cmath>

#include "models/hyperbolic/gas/ideal_gas.hpp"
#include "models/hyperbolic/gas/riemann_problem.hpp"

namespace courant {

/// Roe's (1981) mean of two states, and their own sound speeds.
template <int D>
struct RoeMean {
  RoeMean(const IdealGas<D>& gas, const Primitive<D>& left, const Primitive<D>& right) {
    // The weights are √ρ/(√ρ_L + √ρ_R), in a form that takes one root. They are divided by their
    // sum last, so that the other roots need not wait for the quotient.
    const Pack product = left.rho * right.rho;
    rho = sqrt(product);
    const Pack left_weight = left.rho + rho;
    const Pack right_weight = right.rho + rho;
    const Pack sum = mul_add(Pack(2), rho, left.rho + right.rho);
    const Pack scale = 1.0 / sum;
    for (int d = 0; d < D; ++d) {
      velocity[d] = scale * (left_weight * left.velocity[d] + right_weight * right.velocity[d]);
      velocity_jump[d] = right.velocity[d] - left.velocity[d];
    }
    const Pack gamma_over_product = gas.gamma() / product;
    const Pack left_square = left.p * right.rho * gamma_over_product;
    const Pack right_square = right.p * left.rho * gamma_over_product;
    left_sound = sqrt(left_square);
    right_sound = sqrt(right_square);
    const Pack heating = 0.5 * (gas.gamma() - 1) * dot(velocity_jump, velocity_jump) * rho;
    sound =
        scale * sqrt(sum * ((left_weight * left_square + right_weight * right_square) + heating));
  }

  Pack rho;
  std::array<Pack, D> velocity;
  std::array<Pack, D> velocity_jump;
  Pack sound;
  Pack left_sound;
  Pack right_sound;
};

struct WaveBounds {
  Pack slowest;
  Pack fastest;
};

/// Einfeldt (1988): speeds that enclose every wave of the Riemann problem.
template <int D>
WaveBounds wave_bounds(const IdealGas<D>& gas, const Primitive<D>& left,
                       const Primitive<D>& right) {
  const RoeMean<D> mean(gas, left, right);
  return {min(left.normal() - mean.left_sound, mean.velocity[0] - mean.sound),
          max(right.normal() + mean.right_sound, mean.velocity[0] + mean.sound)};
}

/// An acoustic wave's eigenvector, for a signed `sound` speed.
template <int D>
Conserved<D> acoustic_wave(const IdealGas<D>& gas, const std::array<Pack, D>& velocity,
                           const Pack& sound) {
  const Pack enthalpy = sound * sound * (1 / (gas.gamma() - 1)) + 0.5 * dot(velocity, velocity);
  Conserved<D> wave{{}, Pack(1), velocity, enthalpy + velocity[0] * sound};
  wave.momentum[0] += sound;
  return wave;
}

template <int D>
Conserved<D> entropy_wave(const std::array<Pack, D>& velocity) {
  return {{}, Pack(1), velocity, 0.5 * dot(velocity, velocity)};
}

/// Rusanov (1961): the central flux, damped by the faster of the two sides' waves.
template <int D>
Conserved<D> flux_rusanov(const IdealGas<D>& gas, const Primitive<D>& left,
                          const Primitive<D>& right) {
  const Pack speed = max(gas.max_speed(left), gas.max_speed(right));
  return 0.5 * (gas.flux(left) + gas.flux(right)) -
         0.5 * speed * (gas.conserved(right) - gas.conserved(left));
}

/// Harten, Lax and van Leer (1983): one constant state between the outermost waves.
template <int D>
Conserved<D> flux_hll(const IdealGas<D>& gas, const Primitive<D>& left, const Primitive<D>& right,
                      const WaveBounds& waves) {
  const Pack slowest = min(waves.slowest, Pack(0));
  const Pack fastest = max(waves.fastest, Pack(0));
  return 1.0 / (fastest - slowest) *
         (fastest * gas.flux(left) - slowest * gas.flux(right) +
          slowest * fastest * (gas.conserved(right) - gas.conserved(left)));
}

/// Toro, Spruce and Speares (1994): HLL with the contact restored.
template <int D>
Conserved<D> flux_hllc(const IdealGas<D>& gas, const Primitive<D>& left, const Primitive<D>& right,
                       const WaveBounds& waves) {
  // The mass that each outer wave sweeps up in unit time gives the contact's speed and pressure.
  const Pack left_mass = left.rho * (left.normal() - waves.slowest);
  const Pack right_mass = right.rho * (waves.fastest - right.normal());
  const Pack mass = left_mass + right_mass;
  const Pack momentum =
      (left_mass * left.normal() + right_mass * right.normal()) + (left.p - right.p);
  const Pack contact = momentum / mass;
  const Pack star_pressure = 0.5 * ((left.p + right.p) + (left_mass * (left.normal() - contact) +
                                                          right_mass * (contact - right.normal())));

  // The face lies in the upwind star state, or beyond its wave in supersonic flow.
  const Mask from_left =
      waves.slowest >= Pack(0) || (momentum >= Pack(0) && waves.fastest > Pack(0));
  const Mask is_subsonic = waves.slowest < Pack(0) && waves.fastest > Pack(0);
  const Primitive<D> upwind = select(from_left, left, right);
  const Pack wave = select(from_left, waves.slowest, waves.fastest);
  const Pack speed = select(is_subsonic, contact, upwind.normal());
  const Pack pressure = select(is_subsonic, star_pressure, upwind.p);

  // The star state is the upwind one, compressed by (wave − u)/(wave − speed). The ratio is
  // speed/(wave − speed), in a form that need not wait for the contact's quotient.
  const Pack lead = wave - upwind.normal();
  const Pack ratio = select(is_subsonic, momentum, upwind.normal()) /
                     select(is_subsonic, mul_add(wave, mass, -momentum), lead);
  const Pack volume = lead * ratio;  // of upwind gas that crosses the face
  const Pack work = pressure * speed;
  Conserved<D> flux;
  flux.mass = volume * upwind.rho;
  flux.momentum[0] = mul_add(flux.mass, speed, pressure);
  for (int d = 1; d < D; ++d) flux.momentum[d] = flux.mass * upwind.velocity[d];
  flux.energy =
      mul_add(volume, gas.energy(upwind), mul_add(work - upwind.p * upwind.normal(), ratio, work));
  return flux;
}

/// Roe (1981): each wave of the linearised problem is upwinded. The fix of Harten and Hyman (1983)
/// keeps an acoustic wave's damping positive in a rarefaction that spans speed 0.
template <bool entropy_fix, int D>
Conserved<D> flux_roe(const IdealGas<D>& gas, const Primitive<D>& left, const Primitive<D>& right) {
  const RoeMean<D> mean(gas, left, right);
  const Pack inverse_square = 1.0 / (mean.sound * mean.sound);
  const Pack pressure_jump = right.p - left.p;

  const auto acoustic = [&](double sign) {
    const Pack sound = sign * mean.sound;
    const Pack speed = mean.velocity[0] + sound;
    Pack damping = abs(speed);
    if (entropy_fix) {
      const Pack spread = max(speed - (left.normal() + sign * mean.left_sound),
                              (right.normal() + sign * mean.right_sound) - speed);
      damping = select(damping < spread, 0.5 * (speed * speed / spread + spread), damping);
    }
    const Pack strength =
        0.5 * (pressure_jump + mean.rho * sound * mean.velocity_jump[0]) * inverse_square;
    return damping * strength * acoustic_wave<D>(gas, mean.velocity, sound);
  };

  Conserved<D> shear{{}, Pack(0), mean.velocity_jump, {}};
  shear.momentum[0] = Pack(0);
  shear.energy = dot(mean.velocity, shear.momentum);
  const Conserved<D> contact =
      (right.rho - left.rho - pressure_jump * inverse_square) * entropy_wave<D>(mean.velocity) +
      mean.rho * shear;
  return 0.5 * (gas.flux(left) + gas.flux(right) -
                (acoustic(-1) + acoustic(1) + abs(mean.velocity[0]) * contact));
}

/// Steger and Warming (1981): each side sends the waves that run toward the face.
template <int D>
Conserved<D> flux_steger_warming(const IdealGas<D>& gas, const Primitive<D>& left,
                                 const Primitive<D>& right) {
  const auto sent = [&](const Primitive<D>& w, double direction) {
    const auto outgoing = [&](const Pack& speed) { return 0.5 * (speed + direction * abs(speed)); };
    const Pack sound = gas.sound_speed(w);
    return (0.5 / gas.gamma()) * w.rho *
           (outgoing(w.normal() - sound) * acoustic_wave<D>(gas, w.velocity, -sound) +
            outgoing(w.normal() + sound) * acoustic_wave<D>(gas, w.velocity, sound) +
            2 * (gas.gamma() - 1) * outgoing(w.normal()) * entropy_wave<D>(w.velocity));
  };
  return sent(left, 1) + sent(right, -1);
}

/// That flux damps more than upwinding, most in a gas at rest. There the eigenvalues of
/// ∂(F⁺ − F⁻)/∂q over c are 2/γ and the roots of λ² − (3/2 + 1/2γ)λ + 1/γ.
inline double steger_warming_limit(double gamma) {
  const double mean = 0.75 + 0.25 / gamma;
  return 1 / std::max(2 / gamma, mean + std::sqrt(mean * mean - 1 / gamma));
}

/// Van Leer (1982): each side sends a stream of mass ±ρ(u ± c)²/4c, which grows smoothly to its
/// whole flux at Mach 1.
template <int D>
Conserved<D> flux_van_leer(const IdealGas<D>& gas, const Primitive<D>& left,
                           const Primitive<D>& right) {
  const double gamma = gas.gamma();
  const auto sent = [&](const Primitive<D>& w, double direction) {
    const Pack sound = gas.sound_speed(w);
    const Pack approach = direction * w.normal();
    const Pack lead = max(approach + sound, Pack(0));
    std::array<Pack, D> velocity = w.velocity;
    velocity[0] = ((gamma - 1) * w.normal() + 2 * direction * sound) * (1 / gamma);
    Conserved<D> per_mass = entropy_wave<D>(velocity);
    per_mass.energy += 0.5 / (gamma * gamma - 1) * velocity[0] * velocity[0];
    const Conserved<D> part = 0.25 * direction * w.rho * lead * lead / sound * per_mass;
    const Conserved<D> whole = gas.flux(w);
    return Conserved<D>::of([&](int c) { return select(approach >= sound, whole[c], part[c]); });
  };
  return sent(left, 1) + sent(right, -1);
}

/// That too damps most in a gas at rest. There the eigenvalues of ∂(F⁺ − F⁻)/∂q over c are
/// (γ + 3)/2γ, the greatest up to γ = 3, and the roots of λ² − (1/4 + 3k)λ + k, k = γ/2(γ + 1).
inline double van_leer_limit(double gamma) {
  const double k = 0.5 * gamma / (gamma + 1);
  const double mean = 0.125 + 1.5 * k;
  return 1 / std::max(0.5 * (gamma + 3) / gamma, mean + std::sqrt(mean * mean - k));
}

/// Godunov (1959): the flux of the exact solution on the face. It iterates, so lane by lane.
template <int D>
Conserved<D> flux_exact(const IdealGas<D>& gas, const Primitive<D>& left,
                        const Primitive<D>& right) {
  std::array<std::array<double, lanes>, 3> face{};
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const auto state = [&](const Primitive<D>& w) {
      return GasState{w.rho.get(lane), w.normal().get(lane), w.p.get(lane)};
    };
    const GasState at_face = RiemannProblem(gas.gamma(), state(left), state(right)).sample(0);
    face[0][lane] = at_face.rho;
    face[1][lane] = at_face.u;
    face[2][lane] = at_face.p;
  }
  const Pack speed = load(face[1].data());
  Primitive<D> w{{},
                 load(face[0].data()),
                 select(speed > Pack(0), left, right).velocity,
                 load(face[2].data())};
  w.velocity[0] = speed;
  return gas.flux(w);
}

}  // namespace courant
