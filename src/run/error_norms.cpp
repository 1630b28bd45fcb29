#include "run/error_norms.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "base/simd.hpp"
#include "grid/metrics.hpp"
#include "input/sampler.hpp"
#include "run/field_rows.hpp"
#include "run/present_lattice.hpp"

namespace courant {
namespace {

Sampler sample_at(const Formula& exact, Lattice lattice, double time) {
  Sampler sampler({exact}, std::move(lattice));
  sampler.set_time(time);
  return sampler;
}

/// The volumes of the block's points along `axis`, in a unit that keeps their products in range.
Buffer relative_volumes(const Block& block, int axis) {
  const Grid& grid = block.grid();
  const Axis& line = grid.axes[axis];
  const double unit = grid.area(axis, line.max()) * (line.max() - line.min());
  Buffer volumes(round_up(block.count()[axis], line_doubles));
  for (Index i = 0; i < block.count()[axis]; ++i) {
    volumes[i] = grid.volume(axis, block.offset()[axis] + i) / unit;
  }
  return volumes;
}

/// The integrals of 1, |e| and e², with e in units of the largest so far: no square can overflow.
class ErrorSums {
 public:
  ErrorSums(const Block& block, bool has_region)
      : block_(block),
        volumes_{relative_volumes(block, 0), relative_volumes(block, 1),
                 relative_volumes(block, 2)},
        count_(block.count()[0]),
        has_region_(has_region) {}

  void add_row(Index j, Index k, const double* values, const double* exact) {
    if (block_.grid().is_mapped()) {
      std::ranges::copy(mapped_volumes(block_, j, k), volumes_[0].data());
    }
    const auto for_each_pack = [&](auto visit) {
      for (Index i = 0; i < count_; i += lanes) {
        const Pack value = load(values + i);
        Mask counts = first_lanes(count_ - i);
        if (has_region_) counts = counts && !isnan(value);
        visit(select(counts, abs(value - load(exact + i)), Pack(0)),
              select(counts, load(volumes_[0].data() + i), Pack(0)));
      }
    };
    Pack largest(0);
    for_each_pack([&](const Pack& error, const Pack&) { largest = max(largest, error); });
    std::array<double, lanes> candidates{};
    store(candidates.data(), largest);
    raise_largest(std::ranges::max(candidates));

    const Pack scale(1 / unit());
    std::array<Pack, 3> row{Pack(0), Pack(0), Pack(0)};
    for_each_pack([&](const Pack& error, const Pack& volume) {
      const Pack scaled = scale * error;
      row[0] += volume;
      row[1] += volume * scaled;
      row[2] += volume * scaled * scaled;
    });
    const double area = volumes_[1][j] * volumes_[2][k];
    for (std::size_t power = 0; power < 3; ++power) sums_[power] += area * lane_sum(row[power]);
  }

  ErrorNorms reduce(const Communicator& communicator) {
    raise_largest(communicator.max(largest_));
    communicator.reduce(sums_, {});
    const double mean = unit() * (sums_[1] / sums_[0]);
    // A maximum passes over NaN, which a sum keeps.
    return {mean, unit() * std::sqrt(sums_[2] / sums_[0]), std::isnan(mean) ? mean : largest_};
  }

 private:
  double unit() const { return std::max(largest_, std::numeric_limits<double>::min()); }

  void raise_largest(double error) {
    if (!(error > largest_)) return;
    const double old_unit = unit();
    largest_ = error;
    const double ratio = old_unit / unit();
    sums_[1] *= ratio;
    sums_[2] *= ratio * ratio;
  }

  const Block& block_;
  std::array<Buffer, 3> volumes_;
  Index count_;
  bool has_region_;
  double largest_ = 0;
  std::array<double, 3> sums_{};
};

}  // namespace

FieldErrors measure_errors(const Problem& problem, const FieldReader& solution, const Block& block,
                           double time) {
  FieldErrors errors(problem.fields.size());
  for (std::size_t field = 0; field < problem.exact.size(); ++field) {
    const std::optional<Formula>& exact = problem.exact[field];
    if (!exact) continue;
    ErrorSums sums(block, problem.region.has_value());
    Sampler sampler =
        sample_at(*exact, present_lattice(problem, solution, block, block.box()), time);
    for_each_field_row(solution, field, block.box(), [&](Index j, Index k, const double* row) {
      sampler.evaluate(j, k);
      sums.add_row(j, k, row, sampler.values(0));
    });
    errors[field] = sums.reduce(block.communicator());
  }
  return errors;
}

ErrorNorms measure_difference(const FieldReader& first, const FieldReader& second,
                              std::size_t field, const Block& block) {
  const Box box = block.box();
  const Buffer zeros(round_up(box.count(0), line_doubles));
  Buffer difference(zeros.size());
  ErrorSums sums(block, /*has_region=*/true);
  for_each_field_row(first, field, box, [&](Index j, Index k, const double* row) {
    second.read(field, box.with(1, j, j + 1).with(2, k, k + 1), difference.data());
    for (Index i = 0; i < box.count(0); ++i) difference[i] -= row[i];
    sums.add_row(j, k, difference.data(), zeros.data());
  });
  return sums.reduce(block.communicator());
}

void require_finite_exact(const Problem& problem, const Block& block, double time) {
  block.communicator().agree([&] {
    for (const auto& exact : problem.exact) {
      if (!exact) continue;
      const Expr inside =
          problem.region ? choose(problem.region->expr, exact->expr, 0) : exact->expr;
      Sampler sampler = sample_at({inside, exact->origin}, Lattice(block, block.box()), time);
      for_each_row(block.box(), [&](Index j, Index k) {
        sampler.evaluate(j, k);
        sampler.require_finite();
      });
    }
  });
}

}  // namespace courant
