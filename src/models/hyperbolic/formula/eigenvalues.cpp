#include "models/hyperbolic/formula/eigenvalues.hpp"

namespace courant {
namespace {

/// The root in [√3/2, 1] of 4y³ − 3y = r, for r in [0, 1]: cos(arccos(r)/3), by Newton's method.
Pack cosine_of_a_third(const Pack& r) {
  Pack y = 0.8660254 + r * (0.1566 - 0.0226254 * r);
  for (int step = 0; step < 3; ++step) y = (8.0 * y * y * y + r) / (12.0 * y * y - 3.0);
  return y;
}

/// Givens' rotation that takes (x, y) to (r, 0) in the `active` lanes, and does nothing elsewhere.
struct PlaneRotation {
  static PlaneRotation clearing(const Pack& x, const Pack& y, const Mask& active) {
    const Pack length = sqrt(x * x + y * y);
    const Pack inverse = 1.0 / length;
    const Mask turns = active && length > Pack(1e-150);
    return {select(turns, x * inverse, Pack(1)), select(turns, y * inverse, Pack(0))};
  }

  void apply(Pack& x, Pack& y) const {
    const Pack first = cosine * x + sine * y;
    y = cosine * y - sine * x;
    x = first;
  }

  Pack cosine;
  Pack sine;
};

void reduce_to_hessenberg(PackMatrix& a) {
  const int size = a.size();
  for (int column = 0; column + 2 < size; ++column) {
    for (int i = column + 2; i < size; ++i) {
      const int pivot = column + 1;
      const auto rotation = PlaneRotation::clearing(a(pivot, column), a(i, column), Mask(true));
      for (int j = column; j < size; ++j) rotation.apply(a(pivot, j), a(i, j));
      for (int j = 0; j < size; ++j) rotation.apply(a(j, pivot), a(j, i));
    }
  }
}

/// Wilkinson's shift: the eigenvalue of the 2×2 corner at `last` that is nearer to its last entry.
/// An imaginary part is added as if real, since the real part alone may lie midway between speeds.
Pack corner_shift(const PackMatrix& a, int last) {
  const Pack half = 0.5 * (a(last - 1, last - 1) - a(last, last));
  const Pack root = sqrt(abs(half * half + a(last - 1, last) * a(last, last - 1)));
  return a(last, last) + (half - select(half < Pack(0), -root, root));
}

/// A − shift = QR, then A = RQ + shift, on the rows and columns up to `last`.
void qr_step(PackMatrix& a, int last, const Pack& shift, const Mask& active) {
  std::array<PlaneRotation, most_fields> rotations;
  for (int i = 0; i <= last; ++i) a(i, i) -= shift;
  for (int i = 0; i < last; ++i) {
    rotations[i] = PlaneRotation::clearing(a(i, i), a(i + 1, i), active);
    for (int j = i; j <= last; ++j) rotations[i].apply(a(i, j), a(i + 1, j));
  }
  for (int j = 0; j < last; ++j) {
    for (int i = 0; i <= j + 1; ++i) rotations[j].apply(a(i, j), a(i, j + 1));
  }
  for (int i = 0; i <= last; ++i) a(i, i) += shift;
}

}  // namespace

/// Less its mean eigenvalue, the matrix has the characteristic equation λ³ − 3s²λ = q. The root
/// furthest from 0 is always well conditioned, and gives the other two.
std::array<Pack, 3> eigenvalues_of_3(const std::array<Pack, 9>& entries) {
  const auto& [first, b, c, d, second, f, g, h, third] = entries;
  const Pack mean = (first + second + third) * (1. / 3);
  const Pack a = first - mean;
  const Pack e = second - mean;
  const Pack i = third - mean;
  const Pack diagonal = 0.5 * (a * a + e * e + i * i);
  const Pack square = (diagonal + b * d + c * g + f * h) * (1. / 3);
  const Pack q = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
  const Pack s = sqrt(max(square, Pack(0)));
  const Pack limit = 2.0 * s * s * s;

  const Pack size = mean * mean + diagonal + abs(b * d) + abs(c * g) + abs(f * h);
  const Mask is_real = square >= -1e-13 * size && abs(q) <= limit + 1e-13 * size * sqrt(size);
  const Pack y = cosine_of_a_third(select(abs(q) < limit, abs(q) / limit, Pack(1)));
  const Pack far = nan_unless(is_real, select(q < Pack(0), -s, s) * y);
  const Pack gap = s * sqrt(max(3.0 * (1.0 - y * y), Pack(0)));
  return {mean + 2.0 * far, mean - far - gap, mean - far + gap};
}

/// Francis (1961), with real shifts alone, which cannot split off a complex pair. A lane that has
/// converged stands still while the others go on.
PackVector eigenvalues_by_qr(PackMatrix& a) {
  constexpr int most_steps = 60;
  constexpr int steps_between_nudges = 10;  // which break a cycle
  balance(a, 1e-30 * a.norm());
  const Pack norm = a.norm();
  reduce_to_hessenberg(a);
  Mask is_real = isfinite(norm);
  for (int last = a.size() - 1; last > 0; --last) {
    for (int step = 1; step <= most_steps; ++step) {
      const Pack coupling = abs(a(last, last - 1));
      const Mask active = is_real && coupling > 1e-14 * norm;
      if (none(active)) break;
      Pack shift = corner_shift(a, last);
      if (step % steps_between_nudges == 0) shift += 0.37 * coupling;
      qr_step(a, last, select(active, shift, Pack(0)), active);
    }
    is_real = is_real && abs(a(last, last - 1)) <= 1e-10 * norm;
  }
  PackVector values;
  // Adding 0 removes the sign of a zero, which is all that standing still can change.
  for (int i = 0; i < a.size(); ++i) values[i] = nan_unless(is_real, a(i, i) + 0.0);
  return values;
}

}  // namespace courant
