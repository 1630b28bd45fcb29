#include "models/parabolic/implicit/point_inverses.hpp"

#include <algorithm>
#include <cmath>

namespace courant {
namespace {

/// Gauss–Jordan elimination on n rows of 2n numbers: [A I] becomes [I A⁻¹]. False if A is singular.
bool invert_augmented(std::vector<double>& rows, std::size_t n) {
  const auto row = [&](std::size_t i) { return rows.data() + 2 * n * i; };
  for (std::size_t k = 0; k < n; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i < n; ++i) {
      if (std::abs(row(i)[k]) > std::abs(row(pivot)[k])) pivot = i;
    }
    if (pivot != k) std::swap_ranges(row(k), row(k + 1), row(pivot));
    const double inverse = 1 / row(k)[k];
    if (!std::isfinite(inverse)) return false;
    for (std::size_t j = k; j < 2 * n; ++j) row(k)[j] *= inverse;
    for (std::size_t i = 0; i < n; ++i) {
      const double factor = row(i)[k];
      for (std::size_t j = k; i != k && j < 2 * n; ++j) row(i)[j] -= factor * row(k)[j];
    }
  }
  return true;
}

double own_entry(const Stencil& a, OwnPart part, const Index3& point) {
  if (!a.unknowns.contains(point) || a.fixed[point] != 0) return 0;
  return part == OwnPart::diagonal ? a.diagonal(point) : a.reaction[point];
}

}  // namespace

std::vector<Coefficient> point_inverses(const CoupledStep& step, OwnPart part) {
  const Block& block = step.equations().block();
  const std::size_t n = step.equations().fields();
  std::vector<Coefficient> inverses;
  for (std::size_t entry = 0; entry < n * n; ++entry) {
    inverses.emplace_back(block.count(), Varies{true, true, true});
  }
  std::vector<double> rows(2 * n * n);
  const auto at = [&](std::size_t i, std::size_t j) -> double& { return rows[2 * n * i + j]; };
  for_each_point(block.box(), [&](const Index3& p) {
    std::ranges::fill(rows, 0);
    for (std::size_t i = 0; i < n; ++i) {
      const double entry = own_entry(*step.own(i), part, p);
      at(i, i) = entry != 0 ? entry : 1;
      at(i, n + i) = entry != 0 ? 1 : 0;
    }
    for (const CoupledStep::Exchange& e : step.exchanges()) {
      if (at(e.row, n + e.row) * at(e.column, n + e.column) != 0) at(e.row, e.column) = e.values[p];
    }
    if (!invert_augmented(rows, n)) return;
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) inverses[n * i + j][p] = at(i, n + j);
    }
  });
  return inverses;
}

}  // namespace courant
