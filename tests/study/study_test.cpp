#include <gtest/gtest.h>

#include <cmath>

#include "study/convergence/orders.hpp"
#include "study/convergence/restriction.hpp"
#include "support/ranks.hpp"

namespace courant {
namespace {

TEST(Orders, RecoverAPowerLawAndItsLimit) {
  const auto value = [](double h) { return 7 + 3 * std::pow(h, 1.5); };
  const double order = observed_order(value(0.2) - value(0.1), value(0.1) - value(0.05), {7, 0});
  EXPECT_NEAR(order, 1.5, 1e-12);
  EXPECT_NEAR(extrapolate(value(0.1), value(0.05), extrapolation_order(order)), 7, 1e-12);
}

TEST(Orders, SnapToAWholeNumberOnlyWhenNear) {
  EXPECT_EQ(extrapolation_order(1.96), 2);
  EXPECT_EQ(extrapolation_order(4.2), 4);
  EXPECT_EQ(extrapolation_order(4.0 / 3), 4.0 / 3);
  EXPECT_TRUE(std::isnan(extrapolation_order(0.01)));
  EXPECT_TRUE(std::isnan(extrapolation_order(-1)));
}

TEST(Orders, AreUnknownInNoiseAtAnyScale) {
  for (const double scale : {1e-20, 1.0, 1e20}) {
    EXPECT_TRUE(std::isnan(observed_order(1e-3 * scale, 1e-15 * scale, {scale, 0})));
    EXPECT_TRUE(std::isnan(observed_order(8e-11 * scale, 2e-11 * scale, {scale, 1e-10})));
    EXPECT_NEAR(observed_order(8e-11 * scale, 2e-11 * scale, {scale, 0}), 2, 1e-12);
  }
  EXPECT_TRUE(std::isnan(observed_order(0, 0, {})));
  EXPECT_NEAR(observed_order(8e-6, 2e-6, {1, 1e-4}), 2, 1e-12);
}

using Function = double (*)(double x, double y);

/// A function at the points of a block.
struct Sampled {
  double at(const Index3& local) const {
    const Index3 point = block.global(local);
    return function(block.grid().axes[0].position(point[0]),
                    block.grid().axes[1].position(point[1]));
  }
  void read(std::size_t /*field*/, const Box& box, double* out) const {
    ASSERT_TRUE(block.box().contains(box.begin));
    for_each_point(box, [&](const Index3& point) { *out++ = at(point); });
  }

  Block block;
  Function function;
};

/// The unit square, stretched along x.
Grid square(Index parts, Centering centering) {
  const Index cells = 13 * parts;
  const auto edge = [cells](Index i) {
    const double s = static_cast<double>(i) / static_cast<double>(cells);
    return s * (1 + s) / 2;
  };
  return {{Axis("x", cells, centering, edge), Axis("y", 11 * parts, centering, 0, 1), Axis()}, 2};
}

/// Expects `function` at every coarse point that gets a value, and returns how many do not get one
/// although the function has one there.
double count_lost_points(Function function, Centering centering, const RankGrid& fine_ranks,
                         const RankGrid& coarse_ranks, const Communicator& ranks) {
  const Sampled fine{Block(square(2, centering), fine_ranks, ranks), function};
  const Sampled coarse{Block(square(1, centering), coarse_ranks, ranks), function};
  const Patch restricted = restrict_field(fine, 0, fine.block, coarse.block);
  double lost = 0;
  for_each_point(coarse.block.box(), [&](const Index3& point) {
    if (std::isnan(coarse.at(point))) return;
    if (std::isnan(restricted[point])) {
      ++lost;
    } else {
      EXPECT_NEAR(restricted[point], coarse.at(point), 1e-12);
    }
  });
  return ranks.sum(lost);
}

double quintic(double x, double y) { return std::pow(x - 0.3, 5) * (1 + std::pow(y, 5)) + x * y; }

double cubic_around_a_hole(double x, double y) {
  return std::hypot(x - 0.45, y - 0.5) < 0.2 ? std::nan("") : x * x * x * (1 - y * y * y) + y;
}

TEST(RestrictionOnRanks, IsExactForPolynomialsHoweverTheBlocksLie) {
  const std::vector<std::pair<RankGrid, RankGrid>> layouts{{{1, 1, 1}, {1, 1, 1}},
                                                           {{5, 1, 1}, {5, 1, 1}},
                                                           {{6, 1, 1}, {1, 6, 1}},
                                                           {{2, 3, 1}, {3, 2, 1}}};
  for (const auto& layout : layouts) {
    test::on_ranks(layout.first[0] * layout.first[1], [&](const Communicator& ranks) {
      for (const Centering centering : {Centering::cell, Centering::node}) {
        for (const Function function : {quintic, cubic_around_a_hole}) {
          EXPECT_EQ(count_lost_points(function, centering, layout.first, layout.second, ranks), 0);
        }
      }
    });
  }
}

TEST(Restriction, GivesNoValueWhereARegionIsTooThinForFourthOrder) {
  const Function strip = [](double x, double y) { return y < 0.1 ? x + y : std::nan(""); };
  const Communicator self(MPI_COMM_SELF);
  EXPECT_EQ(count_lost_points(strip, Centering::cell, {1, 1, 1}, {1, 1, 1}, self), 13);
}

}  // namespace
}  // namespace courant
