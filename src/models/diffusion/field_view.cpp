#include "models/diffusion/field_view.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "input/sampler.hpp"
#include "models/diffusion/integral.hpp"

namespace courant {

void read_field(const Discretization& discretization, const Field& u, const Box& box, double* out) {
  const bool has_region = discretization.terms().region.has_value();
  for_each_row(box, [&](Index j, Index k) {
    std::copy_n(u.row(j, k) + box.begin[0], box.count(0), out);
    for (Index i = 0; has_region && i < box.count(0); ++i) {
      if (!discretization.is_outside({box.begin[0] + i, j, k})) continue;
      out[i] = std::numeric_limits<double>::quiet_NaN();
    }
    out += box.count(0);
  });
}

void survey_field(const Block& block, const Discretization& discretization, const Field& u,
                  Survey& survey) {
  const bool has_region = discretization.terms().region.has_value();
  const Grid& grid = block.grid();
  const Index3& offset = block.offset();
  std::vector<double> volumes(block.count()[0]);
  for (Index i = 0; i < std::ssize(volumes); ++i) volumes[i] = grid.volume(0, offset[0] + i);
  double total = 0;
  double least = std::numeric_limits<double>::infinity();
  double greatest = -least;
  for_each_row(block.box(), [&](Index j, Index k) {
    const double* const row = u.row(j, k);
    double sum = 0;
    for (Index i = 0; i < std::ssize(volumes); ++i) {
      if (has_region && discretization.is_outside({i, j, k})) continue;
      sum += volumes[i] * row[i];
      least = std::min(least, row[i]);
      greatest = std::max(greatest, row[i]);
    }
    total += sum * grid.volume(1, offset[1] + j) * grid.volume(2, offset[2] + k);
  });
  survey.totals.push_back(missing_angle(grid) * total);
  survey.minima.push_back(least);
  survey.maxima.push_back(greatest);
}

void sample_unknowns(const Block& block, const Discretization& discretization,
                     const Formula& formula, Field& u) {
  const Box& box = discretization.unknowns();
  Sampler sampler({formula}, Lattice(block, box));
  for_each_row(box, [&](Index j, Index k) {
    sampler.evaluate(j, k);
    for (Index i = box.begin[0]; i < box.end[0]; ++i) {
      const double value = sampler.values(0)[i - box.begin[0]];
      if (std::isfinite(value)) {
        u[{i, j, k}] = value;
      } else if (!discretization.is_outside({i, j, k})) {
        throw bad_input(sampler.describe(0, i));
      }
    }
  });
  discretization.clear_fixed(u);
}

}  // namespace courant
