#include "study/analysis/roots.hpp"

#include <algorithm>
#include <cmath>

namespace courant {
namespace {

class SmallSquare {
 public:
  explicit SmallSquare(ComplexValues entries)
      : entries_(std::move(entries)), size_(std::lround(std::sqrt(entries_.size()))) {}

  std::size_t size() const { return size_; }
  Complex& operator()(std::size_t row, std::size_t column) {
    return entries_[row * size_ + column];
  }
  double squared_norm() const {
    double sum = 0;
    for (const Complex& entry : entries_) sum += std::norm(entry);
    return sum;
  }

  /// A similarity: rotates rows and columns `i` and `i + 1` so as to take (a, b) to (r, 0).
  void rotate(std::size_t i, Complex a, Complex b) {
    const double length = std::sqrt(std::norm(a) + std::norm(b));
    if (length < 1e-140) return;
    a /= length;
    b /= length;
    const auto mix = [](Complex& first, Complex& second, Complex c, Complex s) {
      const Complex mixed = c * first + s * second;
      second = std::conj(c) * second - std::conj(s) * first;
      first = mixed;
    };
    SmallSquare& m = *this;
    for (std::size_t j = 0; j < size_; ++j) mix(m(i, j), m(i + 1, j), std::conj(a), std::conj(b));
    for (std::size_t j = 0; j < size_; ++j) mix(m(j, i), m(j, i + 1), a, b);
  }

 private:
  ComplexValues entries_;
  std::size_t size_;
};

void make_hessenberg(SmallSquare& m) {
  for (std::size_t column = 0; column + 2 < m.size(); ++column) {
    for (std::size_t row = m.size() - 2; row > column; --row) {
      m.rotate(row, m(row, column), m(row + 1, column));
    }
  }
}

/// The eigenvalue of the 2 × 2 block that ends at `last` which is nearer to its last entry.
Complex wilkinson_shift(SmallSquare& m, std::size_t last) {
  const Complex half = (m(last - 1, last - 1) - m(last, last)) / 2.0;
  const Complex root = std::sqrt(half * half + m(last - 1, last) * m(last, last - 1));
  return m(last, last) +
         (std::norm(half + root) < std::norm(half - root) ? half + root : half - root);
}

}  // namespace

/// The QR algorithm with one implicit shift (Francis 1961).
ComplexValues roots_of(ComplexValues matrix) {
  constexpr int most_sweeps = 60;
  SmallSquare m(std::move(matrix));
  make_hessenberg(m);
  const double negligible = 1e-31 * m.squared_norm();
  ComplexValues roots(m.size());
  for (std::size_t last = m.size(); last-- > 0;) {
    for (int sweep = 1; sweep <= most_sweeps; ++sweep) {
      std::size_t first = last;
      while (first > 0 && std::norm(m(first, first - 1)) > negligible) --first;
      if (first == last) break;
      // An occasional odd shift breaks cycles.
      const Complex shift = wilkinson_shift(m, last) + (sweep % 10 == 0 ? m(last, last - 1) : 0.0);
      m.rotate(first, m(first, first) - shift, m(first + 1, first));
      for (std::size_t i = first + 1; i < last; ++i) m.rotate(i, m(i, i - 1), m(i + 1, i - 1));
    }
    roots[last] = m(last, last);
  }
  return roots;
}

double spectral_radius(const ComplexValues& matrix) {
  double largest = 0;
  for (const Complex& root : roots_of(matrix)) largest = std::max(largest, std::abs(root));
  return largest;
}

/// Gauss's elimination with complete pivoting gives the rank of the shifted matrix.
std::size_t count_eigenvectors(ComplexValues matrix, Complex root, double negligible) {
  const std::size_t size = std::lround(std::sqrt(matrix.size()));
  for (std::size_t i = 0; i < size; ++i) matrix[i * size + i] -= root;
  for (std::size_t rank = 0; rank < size; ++rank) {
    const auto pivot = std::ranges::max_element(matrix, {}, [](Complex z) { return std::norm(z); });
    if (std::abs(*pivot) < negligible) return size - rank;
    const std::size_t at = pivot - matrix.begin();
    const ComplexValues old = matrix;
    for (std::size_t entry = 0; entry < old.size(); ++entry) {
      matrix[entry] -=
          old[entry / size * size + at % size] * old[at / size * size + entry % size] / old[at];
    }
  }
  return 0;
}

}  // namespace courant
