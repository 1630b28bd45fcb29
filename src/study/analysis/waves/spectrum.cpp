#include "study/analysis/waves/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/numbers.hpp"

namespace courant {
namespace {

std::vector<double> lattice_angles(const StepResponse& response, int axis) {
  if (response.points[axis] == 1) return {0};
  constexpr std::array<Index, 3> local_counts{512, 48, 12};
  const Index count =
      response.is_local ? local_counts[response.dimensions - 1] : response.points[axis];
  std::vector<double> angles;
  for (Index wave = 0; wave <= count / 2; ++wave) {
    angles.push_back(2 * std::numbers::pi * static_cast<double>(wave) / static_cast<double>(count));
  }
  if (response.is_local) angles.insert(angles.end(), {angles[1] / 4, angles[1] / 10});
  for (std::size_t wave = angles.size(); axis > 0 && --wave > 0;) angles.push_back(-angles[wave]);
  return angles;
}

/// Σ layer_j exp(i angle (j − reach)), over the 2 reach + 1 layers into which `values` divide.
ComplexValues sum_layers(const ComplexValues& values, Index reach, double angle) {
  ComplexValues sum(values.size() / (2 * reach + 1));
  auto value = values.begin();
  for (Index offset = -reach; offset <= reach; ++offset) {
    const Complex phase = std::polar(1.0, angle * static_cast<double>(offset));
    for (Complex& entry : sum) entry += phase * *value++;
  }
  return sum;
}

}  // namespace

double root_tolerance(const StepResponse& response) { return std::max(1e-10, 30 * response.noise); }

LargestRoot largest_root(const StepResponse& response, const ComplexValues& matrix) {
  // Noise splits a double root by its square root, but leaves the mean of the two in place.
  const double blur = 10 * std::sqrt(std::max(response.noise, 1e-14));
  const ComplexValues roots = roots_of(matrix);
  LargestRoot largest;
  for (const Complex root : roots) {
    if (!std::isfinite(std::norm(root))) return {infinity};
    Complex sum = 0;
    std::size_t count = 0;
    for (const Complex other : roots) {
      if (std::norm(other - root) > blur * blur) continue;
      sum += other;
      ++count;
    }
    const Complex mean = sum / static_cast<double>(count);
    const double modulus = std::abs(mean);
    largest.modulus = std::max(largest.modulus, modulus);
    if (count > 1 && std::abs(modulus - 1) < root_tolerance(response) &&
        count_eigenvectors(matrix, mean, std::max(1e-3, 100 * blur)) < count) {
      largest.is_defective = true;
    }
  }
  largest.modulus = std::pow(largest.modulus, 1.0 / response.steps);
  return largest;
}

/// Sums one axis at a time, which in 3D is a hundred times cheaper than wave by wave.
void for_each_wave(const StepResponse& response,
                   const std::function<void(const Position&, const ComplexValues&)>& visit) {
  const Index3 reach = response.reach();
  const std::size_t size = response.components.size();
  ComplexValues box(size * size * (2 * reach[0] + 1) * (2 * reach[1] + 1) * (2 * reach[2] + 1));
  for (const StepResponse::Weight& weight : response.weights) {
    std::size_t place = 0;
    for (int axis = 2; axis >= 0; --axis) {
      place = place * (2 * reach[axis] + 1) + reach[axis] - weight.offset[axis];
    }
    box[(place * size + weight.to) * size + weight.from] += weight.value;
  }
  const std::vector<double> along_x = lattice_angles(response, 0);
  for (const double z : lattice_angles(response, 2)) {
    const ComplexValues plane = sum_layers(box, reach[2], z);
    for (const double y : lattice_angles(response, 1)) {
      const ComplexValues line = sum_layers(plane, reach[1], y);
      for (const double x : along_x) visit({x, y, z}, sum_layers(line, reach[0], x));
    }
  }
}

}  // namespace courant
