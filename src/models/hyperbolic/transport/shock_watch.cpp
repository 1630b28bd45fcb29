#include "models/hyperbolic/transport/shock_watch.hpp"
#include "models/common/first_finding.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>

#include "models/hyperbolic/formula/eigensystem.hpp"
#include "models/hyperbolic/row_summary.hpp"

namespace courant {

ShockWatch::ShockWatch(const Block& block, const Transport& transport)
    : block_(block), halo_(block) {
  for (int axis = 0; axis < block.dimensions(); ++axis) {
    matrices_.emplace_back(transport.grid, expressions_of(transport.matrices[axis]),
                           transport.fields);
  }
}

bool ShockWatch::is_due(const Step& step) {
  constexpr Index interval = 8;
  const Index taken = step.number + 1;
  return taken % interval == 0 || std::has_single_bit(static_cast<std::size_t>(taken));
}

std::vector<double> ShockWatch::ranges_of(std::span<const Field> state) const {
  std::vector<double> extents(2 * state.size(), -infinity);
  for_each_row(block_.box(), [&](Index j, Index k) {
    for (std::size_t c = 0; c < state.size(); ++c) {
      const RowSummary row(state[c].row(j, k), block_.count()[0]);
      extents[2 * c] = std::max(extents[2 * c], row.greatest);
      extents[2 * c + 1] = std::max(extents[2 * c + 1], -row.least);
    }
  });
  block_.communicator().reduce({}, extents);
  std::vector<double> ranges;
  for (std::size_t c = 0; c < state.size(); ++c) {
    ranges.push_back(extents[2 * c] + extents[2 * c + 1]);
  }
  return ranges;
}

bool ShockWatch::is_shock(std::span<const Field> state, const Index3& point, int axis, double time,
                          const std::vector<double>& steep) {
  constexpr double least_strength = 1e-3;  // of the jump in speed, beside the fastest wave
  const std::size_t size = state.size();
  Index3 next = point;
  ++next[axis];
  Place place{{}, block_.global(point)};
  for (int d = 0; d < block_.dimensions(); ++d) {
    place.position[d] = block_.grid().axes[d].position(place.index[d]);
  }
  std::vector<double> wave(size);
  const auto waves_at = [&](double share) {
    Probe& probe = matrices_[axis];
    for (std::size_t c = 0; c < size; ++c) {
      probe.set(c, (state[c][point] + state[c][next]) / 2 + share * wave[c]);
    }
    probe.evaluate(place, time);
    std::vector<double> matrix(size * size);
    for (std::size_t entry = 0; entry < matrix.size(); ++entry) matrix[entry] = probe[entry];
    return Eigensystem(matrix);
  };
  const Eigensystem mean = waves_at(0);
  for (std::size_t k = 0; k < size && mean.defect.empty(); ++k) {
    bool is_steep = false;
    for (std::size_t i = 0; i < size; ++i) {
      wave[i] = 0;
      for (std::size_t j = 0; j < size; ++j) {
        wave[i] += mean.projector(k, i * size + j) * (state[j][next] - state[j][point]);
      }
      is_steep = is_steep || (steep[i] > 0 && std::abs(wave[i]) > steep[i]);
    }
    if (!is_steep) continue;
    const double closing = waves_at(-0.5).speeds[k] - waves_at(0.5).speeds[k];
    if (closing > least_strength * mean.fastest()) return true;
  }
  return false;
}

std::optional<std::string> ShockWatch::look(std::span<Field> state, double time) {
  const std::vector<double> ranges = ranges_of(state);
  std::string place;
  for (int axis = 0; axis < block_.dimensions(); ++axis) {
    halo_.exchange(state, axis);
    // A wave that the grid resolves changes by less than this from one point to the next.
    const auto cells = static_cast<double>(block_.grid().axes[axis].cells());
    std::vector<double> steep = ranges;
    for (double& jump : steep) jump *= std::max(0.08, 8 / cells);
    const Index faces = block_.count()[axis] - (block_.touches({axis, true}) ? 1 : 0);
    for_each_point(block_.box().with(axis, 0, faces), [&](const Index3& point) {
      Index3 next = point;
      ++next[axis];
      bool is_steep = false;
      for (std::size_t c = 0; c < state.size() && place.empty(); ++c) {
        is_steep = is_steep || std::abs(state[c][next] - state[c][point]) > steep[c];
      }
      if (is_steep && is_shock(state, point, axis, time, steep)) {
        place = block_.grid().describe_point(block_.global(point));
      }
    });
  }
  place = first_finding(block_.communicator(), place);
  if (place.empty()) return std::nullopt;
  return fmt::format(
      "characteristics cross near {}, t = {:g}: a shock has formed, and \"quasilinear\" does not "
      "give it its right speed.\n  Write the system as a \"conservation-law\".",
      place, time);
}

}  // namespace courant
