#pragma once

#include <array>

#include "base/numbers.hpp"
#include "models/hyperbolic/formula/eigensystem.hpp"

namespace courant {

using PackVector = std::array<Pack, most_fields>;

/// A small matrix in each lane. Its entries start undefined.
class PackMatrix {
 public:
  explicit PackMatrix(int size) : size_(size) {}

  int size() const { return size_; }
  Pack& operator()(int i, int j) { return entries_[i * size_ + j]; }
  const Pack& operator()(int i, int j) const { return entries_[i * size_ + j]; }

  /// Calls `visit(i, j)` for each entry.
  template <class Visit>
  void for_each(Visit&& visit) const {
    for (int i = 0; i < size_; ++i) {
      for (int j = 0; j < size_; ++j) visit(i, j);
    }
  }

  /// The sum of the entries' magnitudes.
  Pack norm() const {
    Pack sum(0);
    for_each([&](int i, int j) { sum += abs((*this)(i, j)); });
    return sum;
  }

 private:
  int size_;
  std::array<Pack, std::size_t{most_fields} * most_fields> entries_;
};

inline Pack nan_unless(const Mask& holds, const Pack& value) {
  return select(holds, value, Pack(not_a_number));
}

/// `min` and `max` that keep a NaN on either side.
inline Pack lesser(const Pack& a, const Pack& b) { return select(a < b || isnan(a), a, b); }
inline Pack greater(const Pack& a, const Pack& b) { return select(a > b || isnan(a), a, b); }

/// Osborne (1960): turns `a` into D⁻¹AD, whose rows are about as large as its columns whatever the
/// fields' units, and returns D. Entries well below `floor` have no say.
inline PackVector balance(PackMatrix& a, const Pack& floor) {
  constexpr int sweeps = 3;
  PackVector scales;
  scales.fill(Pack(1));
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (int i = 0; i < a.size(); ++i) {
      Pack row = floor;
      Pack column = floor;
      for (int j = 0; j < a.size(); ++j) {
        if (j == i) continue;
        row += abs(a(i, j));
        column += abs(a(j, i));
      }
      const Pack factor = select(row > Pack(0) && column > Pack(0), sqrt(row / column), Pack(1));
      const Pack inverse = 1.0 / factor;
      scales[i] *= factor;
      for (int j = 0; j < a.size(); ++j) {
        if (j == i) continue;
        a(i, j) *= inverse;
        a(j, i) *= factor;
      }
    }
  }
  return scales;
}

}  // namespace courant
