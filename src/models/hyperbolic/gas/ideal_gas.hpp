// The ideal gas in D dimensions, a pack of cells at a time. The first velocity is normal to the
// face.
#pragma once

#include <array>
#include <utility>

#include "models/hyperbolic/pencil.hpp"

namespace courant {

/// What states share: a scalar, a vector of D and a scalar, numbered in that order. They are built
/// a component at a time, since g++ keeps a structure that is copied whole in memory.
template <class State, int D>
struct Components {
  /// From `value(component)`.
  template <class Value>
  static State of(Value&& value) {
    return [&]<int... d>(std::integer_sequence<int, d...>) {
      return State{{}, value(0), {value(1 + d)...}, value(D + 1)};
    }
    (std::make_integer_sequence<int, D>());
  }
  static State load_from(Rows rows, Index n) {
    return of([&](int c) { return load(rows[c] + n); });
  }

  State copy() const {
    return of([&](int c) { return (*this)[c]; });
  }

  Pack operator[](int c) const {
    const auto& [first, vector, last] = static_cast<const State&>(*this);
    return c == 0 ? first : c == D + 1 ? last : vector[c - 1];
  }
  void store_to(Rows rows, Index n) const {
#pragma GCC unroll 5
    for (int c = 0; c < D + 2; ++c) store(rows[c] + n, (*this)[c]);
  }
};

template <int D>
struct Primitive : Components<Primitive<D>, D> {
  Pack rho;
  std::array<Pack, D> velocity;
  Pack p;

  const Pack& normal() const { return velocity[0]; }
};

/// Densities of mass, momentum and energy, or their fluxes.
template <int D>
struct Conserved : Components<Conserved<D>, D> {
  Pack mass;
  std::array<Pack, D> momentum;
  Pack energy;

  friend Conserved operator+(const Conserved& a, const Conserved& b) {
    return Conserved::of([&](int c) { return a[c] + b[c]; });
  }
  friend Conserved operator-(const Conserved& a, const Conserved& b) {
    return Conserved::of([&](int c) { return a[c] - b[c]; });
  }
  friend Conserved operator*(const Pack& factor, const Conserved& a) {
    return Conserved::of([&](int c) { return factor * a[c]; });
  }
};

template <int D>
Primitive<D> select(const Mask& first, const Primitive<D>& a, const Primitive<D>& b) {
  return Primitive<D>::of([&](int c) { return select(first, a[c], b[c]); });
}

/// The component of the state that a pencil along `axis` holds in its row `row`.
template <int D>
int gas_component(int axis, int row) {
  return row == 0 || row == D + 1 ? row : 1 + (axis + row - 1) % D;
}

/// The data of the state's `fields`, `shift` doubles on, in the order of those rows.
template <int D, class Held>
auto in_pencil_order(std::span<Held> fields, int axis, Index shift = 0) {
  std::array<decltype(fields[0].data()), D + 2> rows{};
  for (int row = 0; row < D + 2; ++row)
    rows[row] = fields[gas_component<D>(axis, row)].data() + shift;
  return rows;
}

/// The tangential terms are summed first, so their order does not matter.
template <std::size_t D>
Pack dot(const std::array<Pack, D>& a, const std::array<Pack, D>& b) {
  Pack sum = a[D - 1] * b[D - 1];
  if constexpr (D == 3) sum += a[1] * b[1];
  if constexpr (D > 1) sum = mul_add(a[0], b[0], sum);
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
    return mul_add(0.5 * w.rho, dot(w.velocity, w.velocity), energy_per_pressure_ * w.p);
  }

  Conserved<D> conserved(const Primitive<D>& w) const {
    Conserved<D> q{{}, w.rho, {}, energy(w)};
    for (int d = 0; d < D; ++d) q.momentum[d] = w.rho * w.velocity[d];
    return q;
  }

  Primitive<D> primitive(const Conserved<D>& q) const {
    const Pack volume = 1.0 / q.mass;
    Primitive<D> w{{}, q.mass, {}, {}};
    for (int d = 0; d < D; ++d) w.velocity[d] = volume * q.momentum[d];
    w.p = (gamma_ - 1) * mul_add(Pack(-0.5), dot(w.velocity, q.momentum), q.energy);
    return w;
  }

  Conserved<D> flux(const Primitive<D>& w) const { return carried(conserved(w), w.normal(), w.p); }

  /// The flux's Jacobian at `q`, times `change`.
  Conserved<D> flux_change(const Conserved<D>& q, const Conserved<D>& change) const {
    const Primitive<D> w = primitive(q);
    const Pack du = (change.momentum[0] - w.normal() * change.mass) / w.rho;
    Conserved<D> df = carried(change, w.normal(), pressure_change(w.velocity, change)) + du * q;
    df.energy += du * w.p;
    return df;
  }

  Pack pressure_change(const std::array<Pack, D>& velocity, const Conserved<D>& change) const {
    return (gamma_ - 1) * (change.energy - dot(velocity, change.momentum) +
                           0.5 * dot(velocity, velocity) * change.mass);
  }

  /// The flux of `q` moving at `speed` under `pressure`.
  static Conserved<D> carried(const Conserved<D>& q, const Pack& speed, const Pack& pressure) {
    Conserved<D> f = speed * q;
    f.momentum[0] += pressure;
    f.energy += speed * pressure;
    return f;
  }

  /// Positive density and pressure, with room for the rounding of `primitive`; false for NaN.
  /// A cold gas at rest passes too.
  static Mask is_admissible(const Conserved<D>& q) {
    constexpr double nearly_two = 2 - 4e-15;
    return q.mass > Pack(0) && nearly_two * q.mass * q.energy >= dot(q.momentum, q.momentum);
  }

 private:
  double gamma_;
  double energy_per_pressure_;
};

}  // namespace courant
