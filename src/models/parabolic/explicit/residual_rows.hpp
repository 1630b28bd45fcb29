// What the one-pass steps read: u, r = b − A u and the capacity, a pack at a time.
#pragma once

#include <optional>
#include <utility>

#include "linear/stencil_row.hpp"
#include "models/parabolic/explicit/right_side_rows.hpp"
#include "models/parabolic/explicit/uniform_rows.hpp"

namespace courant {

/// Calls `visit(z)` for z below `planes`. With a loop, g++ would leave arrays of packs in memory.
template <Index planes, class Visit>
void for_each_plane([[maybe_unused]] Visit&& visit) {
  [&]<Index... z>(std::integer_sequence<Index, z...>) { (visit(z), ...); }
  (std::make_integer_sequence<Index, planes>());
}

/// The packs at one place of a *stack*: the rows (j, k) to (j, k + planes − 1).
template <Index planes>
struct StackColumn {
  std::array<Pack, planes> value;
  std::array<Pack, planes> residual;
  Pack gain;  ///< a given factor over the capacity; zero where that is
};

/// A stack of one row, for any equations.
template <class Row>
class GeneralStack {
 public:
  static constexpr Index planes = 1;

  GeneralStack(const Row& row, const double* b, const Coefficient::Row& capacity, double factor)
      : row_(row), b_(b), capacity_(capacity), factor_(factor), gain_(gain(capacity.uniform)) {}

  StackColumn<1> next(Index i) const {
    return {{row_.value(i)},
            {load(b_ + i) - row_.product(i)},
            capacity_.values == nullptr ? gain_ : gain(capacity_(i))};
  }

 private:
  Pack gain(const Pack& m) const { return select(m > Pack(0), factor_ / m, Pack(0)); }

  Row row_;
  const double* b_;
  Coefficient::Row capacity_;
  double factor_;
  Pack gain_;
};

/// A stack for uniform equations, whose weights and most of whose neighbours stay in registers.
/// A point gets the same operations whatever the height of its stack.
template <Index height>
class UniformStack {
 public:
  static constexpr Index planes = height;

  UniformStack(const Stencil& a, const UniformRows& rows, const Field& u, const RightSideRows& b,
               const Index3& start, double factor)
      : u_(u.row(start[1], start[2])),
        along_y_(a.dimensions() > 1 ? a.layout.stride[1] : 0),
        along_z_(a.dimensions() > 2 ? a.layout.stride[2] : 0),
        coupling_{Pack(rows.coupling[0]), Pack(rows.coupling[1]), Pack(rows.coupling[2])},
        gain_(factor / rows.capacity) {
    const Index first = start[0] - start[0] % lanes;
    for_each_plane<planes>([&](Index z) { b_[z] = b.row(start[1], start[2] + z); });
    for_each_plane<planes>([&](Index z) {
      left_[z] = load(u_ + z * along_z_ + first - lanes);
      centre_[z] = load(u_ + z * along_z_ + first);
    });
  }

  /// Must be called for each pack in turn.
  StackColumn<planes> next(Index i) {
    StackColumn<planes> column;
    column.gain = gain_;
    for_each_plane<planes>([&](Index z) { column.value[z] = centre_[z]; });
    for_each_plane<planes>([&](Index z) {
      const double* const at = u_ + z * along_z_ + i;
      Pack centre = column.value[z];
      Pack right = load(at + lanes);
      Pack below = z > 0 ? column.value[z - 1] : load(at - along_z_);
      Pack above = z + 1 < planes ? column.value[z + 1] : load(at + along_z_);
      const auto add = [twice = centre + centre](const Pack& weight, const Pack& pair,
                                                 const Pack& sum) {
        return mul_add(weight, pair - twice, sum);
      };
      Pack sum = load(b_[z] + i);
      sum = add(coupling_[0], window<lanes - 1>(left_[z], centre) + window<1>(centre, right), sum);
      sum = add(coupling_[1], load(at - along_y_) + load(at + along_y_), sum);
      column.residual[z] = add(coupling_[2], below + above, sum);
      left_[z] = centre;
      centre_[z] = right;
    });
    return column;
  }

 private:
  /// The pack that starts at lane `first` of `low` and goes on into `high`.
  template <Index first>
  static Pack window(const Pack& low, const Pack& high) {
    return [&]<std::size_t... lane>(std::index_sequence<lane...>) {
      return Pack(__builtin_shufflevector(low.data, high.data, (first + lane)...));
    }
    (std::make_index_sequence<lanes>());
  }

  const double* u_;
  Index along_y_;
  Index along_z_;
  std::array<Pack, 3> coupling_;
  Pack gain_;
  std::array<const double*, planes> b_;
  std::array<Pack, planes> left_;
  std::array<Pack, planes> centre_;
};

/// Hands out one field's equations by stacks of rows.
class ResidualRows {
 public:
  /// What is the same at every step.
  struct Constant {
    bool coefficients;
    bool right_side;
  };

  /// Takes the equations of a step, which must live through it. Collective.
  void set(const Stencil& a, const Field& b, const Coefficient& capacity, Constant constant) {
    if (!is_set() && constant.coefficients) uniform_ = find_uniform_rows(a, capacity);
    if (!is_set() || !constant.right_side) b_.emplace(b, a.unknowns, constant.right_side);
    a_ = &a;
    capacity_ = &capacity;
  }
  bool is_set() const { return a_ != nullptr; }

  /// Goes up through `box` by layers of at most `planes`, and calls `visit(k, make_stack)` for the
  /// layer that starts at k. `make_stack(j)` gives its stacks, whose gain is `factor`/m.
  /// The ghosts of `u` must be filled.
  template <Index planes, class Visit>
  void for_each_layer(const Box& box, const Field& u, double factor, Visit&& visit) {
    Index k = box.begin[2];
    const auto uniform_layers = [&]<Index height>(std::integral_constant<Index, height>) {
      for (; k + height <= box.end[2]; k += height) {
        visit(k, [&](Index j) {
          return UniformStack<height>(*a_, *uniform_, u, *b_, {box.begin[0], j, k}, factor);
        });
      }
    };
    if (uniform_) {
      uniform_layers(std::integral_constant<Index, planes>());
      uniform_layers(std::integral_constant<Index, 1>());
      return;
    }
    with_rows(*a_, [&](auto make_row) {
      for (; k < box.end[2]; ++k) {
        visit(k, [&](Index j) {
          return GeneralStack(make_row(u, j, k), b_->row(j, k), capacity_->row(j, k), factor);
        });
      }
    });
  }

 private:
  const Stencil* a_ = nullptr;
  const Coefficient* capacity_ = nullptr;
  std::optional<RightSideRows> b_;
  std::optional<UniformRows> uniform_;
};

/// Fetches what a sweep of a box by layers will be the first to touch two stacks from now. It goes
/// straight to the nearest cache: the sweep's loads would wait even for the second.
template <Index planes>
class Lookahead {
 public:
  /// For the stack at `j`.
  Lookahead(const Stencil& a, const Box& box, Index j) : up_(a.layout.stride[a.dimensions() - 1]) {
    if (a.dimensions() == 1) return;
    const bool wraps = j + distance >= box.end[1] && a.dimensions() == 3;
    ahead_ = a.layout.offset(wraps ? Index3{0, distance - box.count(1), planes}
                                   : Index3{0, distance, 0});
  }

  /// Of a field that is read or written at the stack's own points. `at` is in its lowest row.
  void fetch(const double* at) const {
    for_each_plane<planes>([&](Index z) {
      __builtin_prefetch(at + ahead_ + z * up_);
      asm volatile("");  // as in `prefetch`
    });
  }
  /// Of the field whose neighbours are read too.
  void fetch_above(const double* at) const { fetch(at + up_); }

 private:
  static constexpr Index distance = 2;

  Index up_;
  Index ahead_ = 0;
};

}  // namespace courant
