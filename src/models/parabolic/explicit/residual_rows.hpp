#pragma once

#include <optional>

#include "models/parabolic/explicit/residual_row.hpp"
#include "models/parabolic/explicit/right_side_rows.hpp"
#include "models/parabolic/explicit/uniform_rows.hpp"

namespace courant {

/// A row of any equations.
template <class Row>
class GeneralEquations {
 public:
  GeneralEquations(const Row& row, const double* b, const Coefficient::Row& capacity, double factor)
      : row_(row), b_(b), capacity_(capacity), factor_(factor), gain_(gain_of(capacity.uniform)) {}

  Pack gain(Index i) const { return capacity_.values == nullptr ? gain_ : gain_of(capacity_(i)); }
  Pack residual(Index i, const Pack& centre, const std::array<Pack, 3>& below,
                const std::array<Pack, 3>& above) const {
    return load(b_ + i) - row_.product(i, centre, below, above);
  }

 private:
  Pack gain_of(const Pack& m) const { return select(m > Pack(0), factor_ / m, Pack(0)); }

  Row row_;
  const double* b_;
  Coefficient::Row capacity_;
  double factor_;
  Pack gain_;
};

/// A row of uniform ones, which take fewer operations and keep their weights in registers.
class UniformEquations {
 public:
  UniformEquations(const UniformRows& rows, const double* b, double gain)
      : coupling_{Pack(rows.coupling[0]), Pack(rows.coupling[1]), Pack(rows.coupling[2])},
        gain_(gain),
        b_(b) {}

  Pack gain(Index /*i*/) const { return gain_; }
  Pack residual(Index i, const Pack& centre, const std::array<Pack, 3>& below,
                const std::array<Pack, 3>& above) const {
    const auto add = [&](int axis, const Pack& sum) {
      return mul_add(coupling_[axis], mul_add(Pack(-2), centre, below[axis] + above[axis]), sum);
    };
    return add(2, add(1, add(0, load(b_ + i))));
  }

 private:
  std::array<Pack, 3> coupling_;
  Pack gain_;
  const double* b_;
};

/// Hands out one field's equations by rows.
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

  /// Calls `work(make_row)`, where `make_row(j, k)` gives a ResidualRow whose gain is `factor`/m.
  /// The ghosts of `u` must be filled.
  template <class Work>
  void with_residuals(const Field& u, double factor, Work&& work) const {
    const VectorRows rows(*a_, u);
    if (uniform_) {
      return work([rows, uniform = *uniform_, gain = factor / uniform_->capacity, b = &*b_](
                      Index j, Index k) {
        return ResidualRow(UniformEquations(uniform, b->row(j, k), gain), rows, j, k);
      });
    }
    with_rows(*a_, [&](auto make_row) {
      work([&](Index j, Index k) {
        GeneralEquations equations(make_row(u, j, k), b_->row(j, k), capacity_->row(j, k), factor);
        return ResidualRow(equations, rows, j, k);
      });
    });
  }

 private:
  const Stencil* a_ = nullptr;
  const Coefficient* capacity_ = nullptr;
  std::optional<RightSideRows> b_;
  std::optional<UniformRows> uniform_;
};

}  // namespace courant
