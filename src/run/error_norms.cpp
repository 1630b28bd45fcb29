#include "run/error_norms.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "input/sampler.hpp"
#include "run/field_rows.hpp"

namespace courant {
namespace {

Sampler sample_at(const Formula& exact, const Block& block, double time) {
  Sampler sampler({exact}, Lattice(block, block.box()));
  sampler.set_time(time);
  return sampler;
}

ErrorNorms measure_error(std::size_t field, const Formula& exact, const Model& model,
                         const Block& block, double time) {
  const auto weight = [&](int axis, Index local) {
    return block.grid().axes[axis].weight(local + block.offset()[axis]);
  };
  std::array<double, 3> sums{};
  double& volume = sums[0];
  double& absolute = sums[1];
  double& square = sums[2];
  double largest = 0;
  Sampler sampler = sample_at(exact, block, time);
  for_each_field_row(model, field, block.box(), [&](Index j, Index k, const double* row) {
    sampler.evaluate(j, k);
    const double area = weight(1, j) * weight(2, k);
    for (Index i = 0; i < block.count()[0]; ++i) {
      const double error = std::abs(row[i] - sampler.values(0)[i]);
      const double share = area * weight(0, i);
      volume += share;
      absolute += share * error;
      square += share * error * error;
      largest = std::max(largest, error);
    }
  });
  block.communicator().reduce(sums, {&largest, 1});
  // A maximum passes over NaN, which a sum keeps.
  return {absolute / volume, std::sqrt(square / volume), std::isnan(absolute) ? absolute : largest};
}

}  // namespace

FieldErrors measure_errors(const Problem& problem, const Model& model, const Block& block,
                           double time) {
  FieldErrors errors(problem.fields.size());
  for (std::size_t field = 0; field < problem.exact.size(); ++field) {
    if (const auto& exact = problem.exact[field]) {
      errors[field] = measure_error(field, *exact, model, block, time);
    }
  }
  return errors;
}

void require_finite_exact(const Problem& problem, const Block& block, double time) {
  block.communicator().agree([&] {
    for (const auto& exact : problem.exact) {
      if (!exact) continue;
      Sampler sampler = sample_at(*exact, block, time);
      for_each_row(block.box(), [&](Index j, Index k) {
        sampler.evaluate(j, k);
        sampler.require_finite();
      });
    }
  });
}

}  // namespace courant
