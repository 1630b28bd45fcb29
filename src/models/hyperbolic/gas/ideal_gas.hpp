// The ideal gas in D dimensions, a pack of cells at a time. The first velocity is normal to the
// face.
#pragma once

#include <array>

#include "models/hyperbolic/pencil.hpp"

namespace courant {

template <int D>
struct Primitive {
  Pack rho;
  std::array<Pack, D> velocity;
  Pack p;

  const Pack& normal() const { return velocity[0]; }

  static Primitive load_from(Rows rows, Index n) {
    Primitive w{load(rows[0] + n), {}, load(rows[D + 1] + n)};
    for (int d = 0; d < D; ++d) w.velocity[d] = load(rows[1 + d] + n);
    return w;
  }
  void store_to(Rows rows, Index n) const {
    store(rows[0] + n, rho);
    for (int d = 0; d < D; ++d) store(rows[1 + d] + n, velocity[d]);
    store(rows[D + 1] + n, p);
  }
};

/// Densities of mass, momentum and energy, or their fluxes.
template <int D>
struct Conserved {
  Pack mass;
  std::array<Pack, D> momentum;
  Pack energy;

  static Conserved load_from(Rows rows, Index n) {
    const auto [mass, momentum, energy] = Primitive<D>::load_from(rows, n);
    return {mass, momentum, energy};
  }
  void store_to(Rows rows, Index n) const {
    Primitive<D>{mass, momentum, energy}.store_to(rows, n);
  }

  friend Conserved operator+(Conserved a, const Conserved& b) {
    for (int d = 0; d < D; ++d) a.momentum[d] += b.momentum[d];
    return {a.mass + b.mass, a.momentum, a.energy + b.energy};
  }
  friend Conserved operator-(Conserved a, const Conserved& b) {
    for (int d = 0; d < D; ++d) a.momentum[d] -= b.momentum[d];
    return {a.mass - b.mass, a.momentum, a.energy - b.energy};
  }
  friend Conserved operator*(const Pack& factor, Conserved a) {
    for (int d = 0; d < D; ++d) a.momentum[d] *= factor;
    return {factor * a.mass, a.momentum, factor * a.energy};
  }
};

template <int D>
Primitive<D> select(const Mask& first, Primitive<D> a, const Primitive<D>& b) {
  for (int d = 0; d < D; ++d) a.velocity[d] = select(first, a.velocity[d], b.velocity[d]);
  return {select(first, a.rho, b.rho), a.velocity, select(first, a.p, b.p)};
}

/// The tangential terms are summed first, so their order does not matter.
template <std::size_t D>
Pack dot(const std::array<Pack, D>& a, const std::array<Pack, D>& b) {
  Pack sum = a[D - 1] * b[D - 1];
  for (std::size_t d = D - 1; d-- > 0;) sum += a[d] * b[d];
  return sum;
}

template <int D>
class IdealGas {
 public:
  explicit IdealGas(double gamma) : gamma_(gamma), energy_per_pressure_(1 / (gamma - 1)) {}

  double gamma() const { return gamma_; }

  Pack sound_speed(const Primitive<D>& w) const { return sqrt(gamma_ * w.p / w.rho); }
  Pack max_speed(const Primitive<D>& w) const { return abs(w.normal()) + sound_speed(w); }
  Pack energy(const Primitive<D>& w) const {
    return energy_per_pressure_ * w.p + 0.5 * w.rho * dot(w.velocity, w.velocity);
  }

  Conserved<D> conserved(const Primitive<D>& w) const {
    Conserved<D> q{w.rho, {}, energy(w)};
    for (int d = 0; d < D; ++d) q.momentum[d] = w.rho * w.velocity[d];
    return q;
  }

  Primitive<D> primitive(const Conserved<D>& q) const {
    const Pack volume = 1.0 / q.mass;
    Primitive<D> w{q.mass, {}, {}};
    for (int d = 0; d < D; ++d) w.velocity[d] = volume * q.momentum[d];
    w.p = (gamma_ - 1) * (q.energy - 0.5 * dot(w.velocity, q.momentum));
    return w;
  }

  Conserved<D> flux(const Primitive<D>& w) const { return carried(conserved(w), w.normal(), w.p); }

  /// The flux of `q` moving at `speed` under `pressure`.
  static Conserved<D> carried(const Conserved<D>& q, const Pack& speed, const Pack& pressure) {
    Conserved<D> f = speed * q;
    f.momentum[0] += pressure;
    f.energy += speed * pressure;
    return f;
  }

  /// Positive density and pressure, with room for the rounding of `primitive`; false for NaN.
  static Mask is_admissible(const Conserved<D>& q) {
    constexpr double nearly_two = 2 - 4e-15;
    return q.mass > Pack(0) && nearly_two * q.mass * q.energy > dot(q.momentum, q.momentum);
  }

 private:
  double gamma_;
  double energy_per_pressure_;
};

}  // namespace courant
