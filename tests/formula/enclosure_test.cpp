#include "formula/enclosure.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

#include "formula/evaluate.hpp"
#include "formula/node.hpp"

namespace courant::test {
namespace {

Interval bound_of(const Expr& expr, const Interval& x, const Interval& y = {}) {
  return Enclosure({expr}, {"x", "y"}).over(std::array{x, y})[0];
}

/// Ends are often whole numbers or equal, since the rules have their special cases there.
Interval random_interval(std::mt19937& random) {
  const auto end = [&] {
    const double value = std::uniform_real_distribution(-5.0, 5.0)(random);
    return random() % 3 == 0 ? std::round(value / 2) : value;
  };
  const double first = end();
  return hull(Interval::point(first), Interval::point(random() % 5 == 0 ? first : end()));
}

TEST(Enclosure, HoldsEveryValueOfEveryOperationAndIsExactAtPoints) {
  std::mt19937 random(1966);
  const Expr x = Expr::variable("x");
  const Expr y = Expr::variable("y");
  for (const Operation& operation : operations()) {
    if (operation.arity > 3) continue;  // noise, which has no value at a point of x and y
    std::vector<Expr> arguments{x, y, x - y};
    arguments.resize(operation.arity);
    const Expr expr = call(operation, arguments);
    for (int trial = 0; trial < 200; ++trial) {
      const std::array box{random_interval(random), random_interval(random)};
      const Interval bound = bound_of(expr, box[0], box[1]);
      for (int sample = 0; sample < 25; ++sample) {
        const int row = sample / 5;
        const double at_x = std::lerp(box[0].lower, box[0].upper, row / 4.0);
        const double at_y = std::lerp(box[1].lower, box[1].upper, sample % 5 / 4.0);
        const double value = value_at(expr, at_x, at_y);
        if (!std::isfinite(value)) continue;
        const std::string place = fmt::format("{} at {}, {}", operation.name, at_x, at_y);
        const double rounding = 1e-14 * (1 + std::abs(value));
        ASSERT_TRUE(bound.lower - rounding <= value && value <= bound.upper + rounding) << place;
        const Interval exact = bound_of(expr, Interval::point(at_x), Interval::point(at_y));
        ASSERT_TRUE(exact.is_point() && exact.lower == value) << place;
      }
    }
  }
}

TEST(Enclosure, SeesANarrowPeakAndKnowsASquare) {
  const Expr peak = parse_formula("exp(-1e20*(x - 0.3)^2)");
  EXPECT_EQ(bound_of(peak, {0, 1}).upper, 1);
  EXPECT_EQ(bound_of(peak, {0.31, 1}).upper, 0);
}

TEST(Enclosure, LeavesOutWhatIsNotANumber) {
  EXPECT_TRUE(bound_of(parse_formula("sqrt(x)"), {-2, -1}).is_empty());
  EXPECT_EQ(bound_of(parse_formula("if(x > 0, log(x), 7)"), {-2, -1}).lower, 7);
}

}  // namespace
}  // namespace courant::test
