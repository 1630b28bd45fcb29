// The projector on the waves of speed λ is Π (A − μ)/(λ − μ), over the other speeds μ (Sylvester).
// Unlike a vector it is unique, for a repeated speed too, so vectors taken from it by a fixed rule
// vary as smoothly as A does.
#include "models/hyperbolic/formula/eigenvectors.hpp"

namespace courant {
namespace {

/// For each speed, the position of the first one that counts as equal to it.
PackVector first_equals(const PackVector& speeds, int size, const Pack& fastest) {
  PackVector first;
  first[0] = Pack(0);
  for (int k = 1; k < size; ++k) {
    first[k] =
        select(speeds[k] - speeds[k - 1] > speed_resolution * fastest, Pack(k), first[k - 1]);
  }
  return first;
}

/// In the lanes where speed `k` is the first of its equals, sets `projector` to theirs.
void start_projector(const PackMatrix& a, const PackVector& speeds, const PackVector& first, int k,
                     PackMatrix& projector) {
  const int size = a.size();
  const Mask starts = first[k] == Pack(k);
  if (none(starts)) return;
  Pack sum(0);
  Pack count(0);
  for (int other = k; other < size; ++other) {
    sum += select(first[other] == Pack(k), speeds[other], Pack(0));
    count += select(first[other] == Pack(k), Pack(1), Pack(0));
  }
  const Pack speed = sum / count;

  a.for_each(
      [&](int i, int j) { projector(i, j) = select(starts, Pack(i == j), projector(i, j)); });
  PackVector row;
  for (int other = 0; other < size; ++other) {
    const Mask is_factor = starts && first[other] != Pack(k);
    if (none(is_factor)) continue;
    const Pack scale = 1.0 / (speed - speeds[other]);
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) row[j] = projector(i, j);
      for (int j = 0; j < size; ++j) {
        Pack product = -speeds[other] * row[j];
        for (int n = 0; n < size; ++n) product += row[n] * a(n, j);
        projector(i, j) = select(is_factor, scale * product, row[j]);
      }
    }
  }
}

/// Takes wave `k` out of `projector`: l is its first row that does not vanish, and r = P lᵀ/|l|²,
/// so that l·r = 1 and P − r l projects on the rest. Returns the scale of that row.
Pack peel_wave(PackMatrix& projector, const PackVector& scales, int k, PackMatrix& right,
               PackMatrix& left) {
  const int size = projector.size();
  const Pack negligible = 1e-9 * projector.norm();
  Pack scale(1);
  for (int j = 0; j < size; ++j) left(k, j) = Pack(0);
  for (int i = size - 1; i >= 0; --i) {
    Pack length(0);
    for (int j = 0; j < size; ++j) length += abs(projector(i, j));
    const Mask counts = length > negligible;
    scale = select(counts, scales[i], scale);
    for (int j = 0; j < size; ++j) left(k, j) = select(counts, projector(i, j), left(k, j));
  }
  Pack square(0);
  for (int j = 0; j < size; ++j) square += left(k, j) * left(k, j);
  const Pack inverse = 1.0 / square;
  for (int i = 0; i < size; ++i) {
    Pack product(0);
    for (int j = 0; j < size; ++j) product += projector(i, j) * left(k, j);
    right(i, k) = product * inverse;
    for (int j = 0; j < size; ++j) projector(i, j) -= right(i, k) * left(k, j);
  }
  return scale;
}

/// Whether A r = λ r, and r is not all but parallel to another wave's vector.
Mask is_own_wave(const PackMatrix& a, const Pack& norm, const Pack& speed, int k,
                 const PackMatrix& right, const PackMatrix& left) {
  Pack residual(0);
  Pack length(0);
  Pack cancellation(0);  // in l·r = 1
  for (int i = 0; i < a.size(); ++i) {
    Pack image = -speed * right(i, k);
    for (int j = 0; j < a.size(); ++j) image += a(i, j) * right(j, k);
    residual += abs(image);
    length += abs(right(i, k));
    cancellation += abs(left(k, i) * right(i, k));
  }
  return residual <= 100 * speed_resolution * norm * length && cancellation < Pack(1e7);
}

/// Makes `left` the inverse of `right` to rounding, as it may not be where speeds nearly meet.
/// Their `product` is close to the identity, so Gauss and Jordan's elimination needs no pivoting.
void polish_inverse(const PackMatrix& right, PackMatrix& left, PackMatrix& product) {
  const int size = right.size();
  product.for_each([&](int i, int j) {
    Pack sum(0);
    for (int n = 0; n < size; ++n) sum += left(i, n) * right(n, j);
    product(i, j) = sum;
  });
  for (int k = 0; k < size; ++k) {
    const Pack inverse = 1.0 / product(k, k);
    for (int j = 0; j < size; ++j) left(k, j) *= inverse;
    for (int j = k + 1; j < size; ++j) product(k, j) *= inverse;
    for (int i = 0; i < size; ++i) {
      if (i == k) continue;
      for (int j = 0; j < size; ++j) left(i, j) -= product(i, k) * left(k, j);
      for (int j = k + 1; j < size; ++j) product(i, j) -= product(i, k) * product(k, j);
    }
  }
}

}  // namespace

Mask find_eigenvectors(PackMatrix& a, const PackVector& speeds, PackMatrix& right,
                       PackMatrix& left) {
  const int size = a.size();
  const Pack fastest = max(-speeds[0], speeds[size - 1]);
  const PackVector first = first_equals(speeds, size, fastest);
  const PackVector scales = balance(a, 0.1 * fastest);
  const Pack norm = a.norm();

  PackMatrix projector(size);
  projector.for_each([&](int i, int j) { projector(i, j) = Pack(0); });
  PackVector pivot_scales;
  Mask is_complete(true);
  for (int k = 0; k < size; ++k) {
    start_projector(a, speeds, first, k, projector);
    pivot_scales[k] = peel_wave(projector, scales, k, right, left);
    is_complete = is_complete && is_own_wave(a, norm, speeds[k], k, right, left);
  }
  polish_inverse(right, left, projector);

  a.for_each([&](int i, int k) {
    const Pack unbalance = scales[i] / pivot_scales[k];
    right(i, k) *= unbalance;
    left(k, i) /= unbalance;
  });
  return is_complete;
}

}  // namespace courant
