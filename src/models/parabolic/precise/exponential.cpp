#include "models/parabolic/precise/exponential.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "linear/stencil_row.hpp"

namespace courant {
namespace {

/// A product is formed a strip of columns at a time, whose sums stay in registers.
constexpr Index strip_packs = 8;
constexpr Index strip_width = strip_packs * lanes;

/// At this norm, the first term left out of a series is below rounding.
constexpr double small_norm = 1.0 / 64;
constexpr int series_terms = 7;

constexpr double factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }

/// Sets `out` to the product of `row` and a strip that is packed row after row.
void multiply_strip(std::span<const double> row, const double* strip, double* out) {
  std::array<Pack, strip_packs> sums;
  sums.fill(Pack(0));
  for (const double factor : row) {
    if (factor != 0) {
      for (Index p = 0; p < strip_packs; ++p) {
        sums[p] = mul_add(Pack(factor), load(strip + p * lanes), sums[p]);
      }
    }
    strip += strip_width;
  }
  for (Index p = 0; p < strip_packs; ++p) store(out + p * lanes, sums[p]);
}

/// φₖ(Z) B for a small Z, by Horner's rule.
DenseMatrix series(const DenseMatrix& z, const DenseMatrix& b, int k) {
  DenseMatrix sum(b.rows(), b.columns());
  for (int power = series_terms - 1; power >= 0; --power) {
    sum = z * sum;
    sum.add(1 / factorial(power + k), b);
  }
  return sum;
}

/// From Z to 2Z. With T the increment, T ← 2T + T² and 2ᵏ φₖ ← T φₖ + φₖ + Σ φⱼ/(k − j)! over j ≤
/// k.
void double_argument(Exponential& e) {
  for (auto k = static_cast<int>(e.responses.size()); k >= 1; --k) {
    DenseMatrix sum = e.increment * e.responses[k - 1];
    sum.add(1, e.responses[k - 1]);
    for (int j = 1; j <= k; ++j) sum.add(1 / factorial(k - j), e.responses[j - 1]);
    sum.scale(std::ldexp(1.0, -k));
    sum.drop_negligible();
    e.responses[k - 1] = std::move(sum);
  }
  DenseMatrix sum = e.increment * e.increment;
  sum.add(2, e.increment);
  sum.drop_negligible();
  e.increment = std::move(sum);
}

}  // namespace

DenseMatrix::DenseMatrix(Index rows, Index columns)
    : rows_(rows),
      columns_(columns),
      stride_(round_up(columns, strip_width)),
      values_(rows * stride_) {}

void DenseMatrix::add(double factor, const DenseMatrix& other) {
  for (std::size_t i = 0; i < values_.size(); ++i) values_[i] += factor * other.values_[i];
}

void DenseMatrix::scale(double factor) {
  for (double& value : values_) value *= factor;
}

void DenseMatrix::drop_negligible() {
  const double least = 1e-100 * norm();
  for (double& value : values_) value = std::abs(value) < least ? 0 : value;
}

DenseMatrix DenseMatrix::operator*(const DenseMatrix& right) const {
  DenseMatrix product(rows_, right.columns_);
  std::vector<double> strip(right.rows_ * strip_width);
  for (Index first = 0; first < right.columns_; first += strip_width) {
    for (Index k = 0; k < right.rows_; ++k) {
      std::copy_n(right.row(k) + first, strip_width, &strip[k * strip_width]);
    }
    for (Index i = 0; i < rows_; ++i) {
      multiply_strip({row(i), row(i) + columns_}, strip.data(), product.row(i) + first);
    }
  }
  return product;
}

double DenseMatrix::row_times(Index i, std::span<const double> x) const {
  double sum = 0;
  for (Index j = 0; j < columns_; ++j) sum += row(i)[j] * x[j];
  return sum;
}

double DenseMatrix::norm() const {
  double largest = 0;
  for (Index i = 0; i < rows_; ++i) {
    double sum = 0;
    for (Index j = 0; j < columns_; ++j) sum += std::abs(row(i)[j]);
    largest = std::max(largest, sum);
  }
  return largest;
}

Exponential exponential(DenseMatrix z, const DenseMatrix& b, int count) {
  int doublings = 0;
  std::frexp(std::max(z.norm() / small_norm, 0.5), &doublings);
  z.scale(std::ldexp(1.0, -doublings));
  Exponential e{series(z, z, 1), {}};
  for (int k = 1; k <= count; ++k) e.responses.push_back(series(z, b, k));
  for (int done = 0; done < doublings; ++done) double_argument(e);
  return e;
}

}  // namespace courant
