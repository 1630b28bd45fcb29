// What schemes do with the vectors of all the fields at once.
#pragma once

#include <cmath>

#include "models/model.hpp"
#include "models/parabolic/semi_discrete.hpp"

namespace courant {

/// Sets each value of `out` to `formula` of those in `in`, which may include `out`. The formula
/// takes packs, and must keep zero at zero.
template <class Function, class... In>
void assign(Vectors& out, Function&& formula, const In&... in) {
  for (std::size_t field = 0; field < out.size(); ++field) {
    const auto run = [&, size = out[field].layout().size](double* to, const auto*... from) {
      for (Index i = 0; i < size; i += lanes) store(to + i, formula(load(from + i)...));
    };
    run(out[field].storage(), in[field].storage()...);
  }
}

inline void copy_vectors(const Vectors& from, Vectors& to) {
  for (std::size_t field = 0; field < to.size(); ++field) to[field].copy_from(from[field]);
}

inline void zero_vectors(Vectors& vectors) {
  for (Field& vector : vectors) vector.fill(0);
}

/// to += factor·from
inline void add_vectors(Vectors& to, double factor, const Vectors& from) {
  for (std::size_t field = 0; field < to.size(); ++field) {
    add_scaled(to[field], factor, from[field]);
  }
}

/// For a checkpoint, as NAME_0, NAME_1 and so on.
inline std::vector<StateField> state_fields(const std::string& name, Vectors& vectors) {
  std::vector<StateField> fields;
  for (Field& vector : vectors) {
    fields.push_back({name + '_' + std::to_string(fields.size()), &vector});
  }
  return fields;
}

/// Collective, as `SemiDiscrete::make_vectors` is not.
inline Vectors allocate_vectors(const SemiDiscrete& system) {
  Vectors vectors;
  system.block().communicator().agree([&] { vectors = system.make_vectors(); });
  return vectors;
}

/// This rank's largest magnitude; infinite if a value is not finite.
inline double largest_magnitude(const Field& u) {
  Pack largest(0);
  for (Index i = 0; i < u.layout().size; i += lanes) {
    const Pack size = abs(load(u.storage() + i));
    largest = max(largest, select(size < Pack(INFINITY), size, Pack(INFINITY)));
  }
  std::array<double, lanes> values{};
  largest.store_unaligned(values.data());
  return std::ranges::max(values);
}

/// Calls `visit(offset, weights, is_owned)` for each pack of the block, which is at `offset` in the
/// data of `u`.
template <class Visit>
void for_each_pack_of(const Block& block, const Coefficient& weight, const Field& u,
                      Visit&& visit) {
  const Index count = block.count()[0];
  for_each_row(block.box(), [&](Index j, Index k) {
    const Coefficient::Row weights = weight.row(j, k);
    const Index start = u.layout().offset({0, j, k});
    for (Index i = 0; i < count; i += lanes) visit(start + i, weights(i), first_lanes(count - i));
  });
}

}  // namespace courant
