#include <gtest/gtest.h>

#include "grid/halo.hpp"
#include "support/ranks.hpp"

namespace courant::test {
namespace {

Grid make_grid(const Index3& cells, int dimensions, bool periodic) {
  Grid grid;
  grid.dimensions = dimensions;
  for (int axis = 0; axis < dimensions; ++axis) {
    grid.axes[axis] = Axis(std::string(1, "xyz"[axis]), cells[axis], Centering::cell, 0, 1);
    if (periodic) grid.axes[axis].make_periodic();
  }
  return grid;
}

TEST(Axis, SymmetricPositionsAreExactlyOpposite) {
  for (const Centering centering : {Centering::cell, Centering::node}) {
    for (Index cells = 1; cells < 60; ++cells) {
      const Axis axis("x", cells, centering, -0.7, 0.7);
      EXPECT_EQ(axis.edge(0), -0.7);
      EXPECT_EQ(axis.edge(cells), 0.7);
      for (Index i = -2; i < axis.points(); ++i) {
        EXPECT_EQ(axis.position(i), -axis.position(axis.points() - 1 - i));
        EXPECT_NEAR(axis.position(i + 1) - axis.position(i), 1.4 / cells, 1e-15);
      }
    }
  }
}

TEST(Axis, StretchedGhostsMirrorOrRepeat) {
  Axis axis("x", 3, Centering::node, [](Index i) { return static_cast<double>(i * i); });
  EXPECT_EQ(axis.smallest_spacing(), 1);
  EXPECT_EQ(axis.position(-2), -4);
  EXPECT_EQ(axis.position(4), 14);
  EXPECT_EQ(axis.weight(0) + axis.weight(1) + axis.weight(2) + axis.weight(3), 9);
  axis.make_periodic();
  EXPECT_EQ(axis.points(), 3);
  EXPECT_EQ(axis.position(-1), -5);
  EXPECT_EQ(axis.position(4), 10);
  EXPECT_EQ(axis.weight(0) + axis.weight(1) + axis.weight(2), 9);
}

TEST(Grid, NamesSidesAndPoints) {
  const Grid grid = make_grid({2, 1, 1}, 2, false);
  EXPECT_EQ(grid.side_name({1, true}), "y_max");
  EXPECT_EQ(grid.describe_point({0, 0, 0}), "x = 0.25, y = 0.5");
}

TEST(Decomposition, ChoosesLeastHaloThenLongestRows) {
  const Grid cube = make_grid({10'000, 10'000, 10'000}, 3, true);
  EXPECT_EQ(choose_rank_grid(cube, 2, 4), (RankGrid{1, 1, 2}));
  EXPECT_EQ(choose_rank_grid(cube, 100'000, 4), (RankGrid{40, 50, 50}));
  EXPECT_EQ(choose_rank_grid(make_grid({400, 20, 1}, 2, false), 4, 4), (RankGrid{4, 1, 1}));
  EXPECT_EQ(choose_rank_grid(make_grid({27, 27, 1}, 2, false), 7, 4), std::nullopt);
  EXPECT_EQ(choose_rank_grid(make_grid({1, 1, 1}, 1, true), 1, 4), (RankGrid{1, 1, 1}));
}

TEST(Layout, IsAlignedAndHoldsAPackAtEveryPoint) {
  EXPECT_EQ(Layout({128, 128, 128}, 3, 4).stride[1], 136);
  EXPECT_NEAR(Layout({10'000, 10'000, 10'000}, 3, 4).size, 1e12, 1e10);
  for_each_point({{1, 1, 0}, {40, 4, 10}}, [](const Index3& choice) {
    const auto [length, dimensions, ghosts] = choice;
    const Layout layout({length, dimensions > 1 ? 3 : 1, dimensions > 2 ? 2 : 1},
                        static_cast<int>(dimensions), ghosts);
    const auto [gx, gy, gz] = layout.ghost;
    const auto [nx, ny, nz] = layout.count;
    EXPECT_EQ(layout.origin % line_doubles, 0);
    EXPECT_EQ(layout.stride[1] % (2 * line_doubles), line_doubles);
    EXPECT_EQ(layout.stride[2] % (2 * line_doubles), line_doubles);
    Index previous = -1;
    for_each_point({{-gx, -gy, -gz}, {nx + gx, ny + gy, nz + gz}}, [&](const Index3& point) {
      ASSERT_GT(layout.origin + layout.offset(point), previous);
      previous = layout.origin + layout.offset(point);
    });
    EXPECT_LE(previous + line_doubles, layout.size);
  });
}

/// A value unique to a field and a point of the grid; 0 beyond a boundary.
double label(const Block& block, int field, const Index3& local) {
  double value = field + 1;
  for (int axis = 0; axis < 3; ++axis) {
    const Index points = block.grid().points()[axis];
    const Index i = block.global(local)[axis];
    if (!block.grid().axes[axis].is_periodic() && (i < 0 || i >= points)) return 0;
    value = 100 * value + static_cast<double>((i % points + points) % points);
  }
  return value;
}

void expect_right_ghosts(const Block& block, Index ghosts) {
  const Layout layout(block.count(), block.dimensions(), ghosts);
  std::array fields{Field(layout), Field(layout)};
  for_each_point(block.box(), [&](const Index3& point) {
    for (int f = 0; f < 2; ++f) fields[f][point] = label(block, f, point);
  });
  Halo(block).exchange(fields);
  Index wrong = 0;
  for (int axis = 0; axis < block.dimensions(); ++axis) {
    const Box widened = block.box().with(axis, -ghosts, block.count()[axis] + ghosts);
    for_each_point(widened, [&](const Index3& point) {
      for (int f = 0; f < 2; ++f) wrong += fields[f][point] == label(block, f, point) ? 0 : 1;
    });
  }
  EXPECT_EQ(wrong, 0) << testing::PrintToString(block.ranks());
}

TEST(Halo, WrapsAnAxisShorterThanItsGhosts) {
  const Block block(make_grid({1, 3, 2}, 3, true), {1, 1, 1}, Communicator(MPI_COMM_SELF));
  for (const Index ghosts : {1, 2, 3, 4, 7}) expect_right_ghosts(block, ghosts);
  EXPECT_GT(block.communicator().traffic().halo_seconds, 0);
}

TEST(HaloOnRanks, FillsGhostsForAnyArrangement) {
  const std::vector<RankGrid> arrangements{{1, 1, 1}, {2, 1, 1}, {1, 2, 1}, {1, 1, 2}, {3, 1, 1},
                                           {2, 2, 1}, {1, 1, 5}, {2, 1, 3}, {1, 3, 2}, {7, 1, 1}};
  for (const RankGrid& ranks : arrangements) {
    on_ranks(ranks[0] * ranks[1] * ranks[2], [&](const Communicator& group) {
      for (const bool periodic : {false, true}) {
        const Block block(make_grid({30, 13, 21}, 3, periodic), ranks, group);
        EXPECT_EQ(block.offset()[0], part_begin(30, ranks[0], group.rank() % ranks[0]));
        EXPECT_EQ(group.sum(static_cast<double>(block.box().size())), 30 * 13 * 21);
        expect_right_ghosts(block, 4);
      }
    });
  }
}

}  // namespace
}  // namespace courant::test
