#include <gtest/gtest.h>

#include <cmath>

#include "formula/parse.hpp"
#include "run/output/history_table.hpp"
#include "support/solve.hpp"

namespace courant {
namespace {

/// One field that is a function of x, and three iterations in every step.
class GivenModel : public TimeModel {
 public:
  GivenModel(const Block& block, std::function<double(double)> value)
      : block_(block), value_(std::move(value)) {}

  void initialize() override {}
  Survey survey(double /*time*/) override { return {}; }
  void read(std::size_t /*field*/, const Box& box, double* out) const override {
    for_each_point(box, [&](const Index3& point) {
      *out++ = value_(block_.grid().axes[0].position(block_.global(point)[0]));
    });
  }
  std::optional<SolverTally> solver() const override { return tally_; }
  double advance(const Step& step) override {
    tally_.iterations += 3;
    tally_.residual = 0.5;
    return step.dt;
  }
  std::vector<StateField> state() override { return {}; }

 private:
  const Block& block_;
  std::function<double(double)> value_;
  SolverTally tally_;
};

/// Two steps on `dimensions` axes of 20 cells from 0 to `length`, with the exact solution 0.
Case given_case(int dimensions, double length, const std::function<double(double)>& value) {
  Case setup;
  Problem& problem = setup.problem;
  problem.grid.dimensions = dimensions;
  for (int d = 0; d < dimensions; ++d) {
    problem.grid.axes[d] = Axis(Names{"x", "y", "z"}[d], 20, Centering::cell, 0, length);
  }
  problem.fields = {"u"};
  problem.exact = {Formula{}};
  problem.build = [value](const Block& block) {
    return std::make_unique<GivenModel>(block, value);
  };
  setup.time.dt = 1;
  setup.time.steps = 2;
  return setup;
}

ErrorNorms errors_of(const Case& setup) {
  return *Simulation(setup, Communicator(MPI_COMM_SELF)).errors()[0];
}

TEST(ErrorNorms, AreWeightedByVolumeAtAnyScale) {
  struct Shape {
    Coordinates coordinates;
    int dimensions;
    double inner_share;  ///< of the volume, in the lower half of the first axis
  };
  using enum Coordinates;
  for (const Shape shape : {Shape{cartesian, 3, 0.5}, {polar, 2, 0.25}, {spherical, 1, 0.125}}) {
    for (const double length : {1e-100, 1.0, 1e100}) {
      for (const double size : {1e-200, 1.0, 1e200}) {
        Case setup = given_case(shape.dimensions, length,
                                [=](double x) { return x < length / 2 ? -size : 0; });
        setup.problem.grid.coordinates = shape.coordinates;
        const ErrorNorms errors = errors_of(setup);
        EXPECT_NEAR(errors.l1 / size, shape.inner_share, 1e-13);
        EXPECT_NEAR(errors.l2 / size, std::sqrt(shape.inner_share), 1e-13);
        EXPECT_EQ(errors.linf, size);
      }
    }
  }
}

TEST(ErrorNorms, SurviveALargestErrorThatGrowsFromRowToRow) {
  Case setup = given_case(2, 1, [](double) { return 0; });
  setup.problem.exact = {Formula{parse_formula("y"), ""}};
  const ErrorNorms errors = errors_of(setup);
  EXPECT_NEAR(errors.l1, 0.5, 1e-14);
  // The midpoint rule misses the integral of y² by h²/12.
  EXPECT_NEAR(errors.l2, std::sqrt(1.0 / 3 - 0.05 * 0.05 / 12), 1e-14);
}

TEST(ErrorNorms, PassOverNanOnlyOutsideARegion) {
  Case setup = given_case(2, 1, [](double x) { return 2 + std::sqrt(0.5 - x); });
  setup.problem.exact = {Formula{parse_formula("sqrt(0.5 - x)"), "exact.u"}};
  EXPECT_TRUE(std::isnan(errors_of(setup).linf));

  setup.problem.region = Formula{parse_formula("x < 0.5"), ""};
  EXPECT_NEAR(errors_of(setup).l1, 2, 1e-14);
  const Block block(setup.problem.grid, {1, 1, 1}, Communicator(MPI_COMM_SELF));
  const auto check = [&] { require_finite_exact(setup.problem, block, 0); };
  EXPECT_EQ(test::failure_of(check), "no error");
  setup.problem.region = Formula{parse_formula("x < 0.6"), ""};
  EXPECT_EQ(test::failure_of(check), "status 2: exact.u is NaN at x = 0.525, y = 0.025");
}

TEST(Simulation, CarriesItsSolversWorkAcrossARestore) {
  const Case setup = given_case(1, 1, [](double) { return 0; });
  Simulation first(setup, Communicator(MPI_COMM_SELF));
  first.start();
  first.step();

  Simulation second(setup, Communicator(MPI_COMM_SELF));
  second.restore(first.clock().state(), first.tally());
  EXPECT_EQ(second.solver()->residual, 0.5);
  second.run_to_end();
  EXPECT_EQ(second.tally().work.iterations, 6);
  EXPECT_EQ(history_columns(second).back(), "iterations");
  EXPECT_EQ(history_row(second).back(), 6);
}

}  // namespace
}  // namespace courant
