#include "grid/metrics.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "base/error.hpp"

namespace courant {
namespace {

Block mapped_block(int dimensions, Position (*map)(const Position&), bool is_periodic = false) {
  Grid grid;
  grid.dimensions = dimensions;
  for (int d = 0; d < dimensions; ++d) grid.axes[d] = Axis("s", 6 + d, Centering::cell, 0, 1);
  if (is_periodic) grid.axes[0].make_periodic();
  grid.mapping = [map](std::span<Position> points) {
    for (Position& point : points) point = map(point);
  };
  return {grid, {1, 1, 1}, Communicator(MPI_COMM_SELF)};
}

/// Left-handed, wavy inside, and onto a box of volume 2.
Position wavy_box(const Position& s) {
  const double bump = s[0] * (1 - s[0]) * s[1] * (1 - s[1]);
  return {s[1] + bump, 2 * s[0] + bump * std::sin(5 * s[2]), s[2]};
}

TEST(Metrics, CellsCloseAndFillTheDomain) {
  for (const int dimensions : {2, 3}) {
    const Block block = dimensions == 3 ? mapped_block(3, wavy_box) : mapped_block(2, [](auto& s) {
      Position place = wavy_box({s[0], s[1], 0.2});
      place[2] = s[2];
      return place;
    });
    const Metrics metrics(block, 2);
    double volume = 0;
    for_each_point(block.box(), [&](const Index3& cell) {
      volume += metrics.volume()[cell];
      EXPECT_GT(metrics.face(0, 1)[cell], 0);
      for (int c = 0; c < dimensions; ++c) {
        double outward = 0;
        for (int axis = 0; axis < dimensions; ++axis) {
          Index3 below = cell;
          --below[axis];
          outward += metrics.face(axis, c)[cell] - metrics.face(axis, c)[below];
        }
        EXPECT_NEAR(outward, 0, 1e-15);
      }
    });
    EXPECT_NEAR(volume, 2, 1e-13);
  }
}

TEST(Metrics, RefuseAFoldAndPeriodicSidesThatDiffer) {
  const auto refuses = [](const char* words) {
    return testing::ThrowsMessage<Error>(testing::HasSubstr(words));
  };
  const Block folded = mapped_block(2, [](auto& s) {
    return Position{std::sin(2 * s[0]), s[1], s[2]};
  });
  EXPECT_THAT([&] { Metrics(folded, 1); }, refuses("folds or collapses in the cell at s = 0.916"));
  const auto wedge = [](const Position& s) { return Position{s[0], s[1] * (1 + s[0]), s[2]}; };
  EXPECT_THAT([&] { Metrics(mapped_block(2, wedge, true), 1); }, refuses("different shapes"));
}

}  // namespace
}  // namespace courant
