#include "run/output/snapshot_comparison.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "io/snapshot_reader.hpp"

namespace courant {
namespace {

/// Raises `size` to the largest value of a field on the block, and `gap` to its largest difference
/// from the stored one. Both are NaN outside a region.
void compare_field(const SnapshotReader& stored, const std::string& name,
                   const FieldReader& solution, std::size_t field, const Block& block, double& size,
                   double& gap) {
  for (Index k = 0; k < block.count()[2]; ++k) {
    const Box plane = block.box().with(2, k, k + 1);
    std::vector<double> before(plane.size());
    std::vector<double> now(plane.size());
    stored.read(name, {block.global(plane.begin), block.global(plane.end)}, before.data());
    solution.read(field, plane, now.data());
    for (std::size_t n = 0; n < now.size(); ++n) {
      size = std::fmax(size, std::abs(now[n]));
      gap = std::fmax(gap, std::abs(now[n] - before[n]));
      if (std::isnan(now[n]) != std::isnan(before[n])) gap = std::numeric_limits<double>::max();
    }
  }
}

}  // namespace

bool snapshot_agrees(const Path& path, const Case& setup, const Block& block,
                     const FieldReader& solution) {
  const Names& fields = setup.problem.fields;
  std::vector<double> sizes(fields.size());
  std::vector<double> gaps(fields.size());
  try {
    block.communicator().agree([&] {
      const SnapshotReader stored(path);
      const Names names = stored.fields(block.grid());
      for (std::size_t n = 0; n < fields.size(); ++n) {
        if (std::ranges::count(names, fields[n]) == 0) continue;
        compare_field(stored, fields[n], solution, n, block, sizes[n], gaps[n]);
      }
    });
  } catch (const Error& error) {
    if (error.status() != ExitStatus::file_failure) throw;
    return false;
  }
  block.communicator().reduce({}, sizes);
  block.communicator().reduce({}, gaps);
  // A field that should vanish holds the rounding errors of the others.
  const double noise = 1e-12 * std::ranges::max(sizes);
  return std::ranges::equal(gaps, sizes,
                            [&](double gap, double size) { return gap <= 1e-6 * size + noise; });
}

}  // namespace courant
