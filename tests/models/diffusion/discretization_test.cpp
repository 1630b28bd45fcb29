#include <gmock/gmock.h>

#include <cmath>

#include "samples.hpp"

namespace courant::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

constexpr std::array centerings{Centering::node, Centering::cell};

/// Calls `check(sample, centering)` for every pair.
template <class Check>
void for_each_sample(Check&& check) {
  for (const Sample& sample : samples()) {
    for (const Centering centering : centerings) {
      SCOPED_TRACE(sample.name + (centering == Centering::node ? " on nodes" : " on cells"));
      check(sample, centering);
    }
  }
}

double weighted_product(const Block& block, const Field& a, const Field& b) {
  const Coefficient volumes = point_volumes(block);
  double sum = 0;
  for_each_point(block.box(), [&](const Index3& p) { sum += volumes[p] * a[p] * b[p]; });
  return sum;
}

Field product(const Stencil& a, const Field& x) {
  Field y = a.make_vector();
  apply(a, x, y);
  return y;
}

template <class Work>
std::string failure(Work&& work) {
  try {
    work();
  } catch (const Error& error) {
    return std::to_string(static_cast<int>(error.status())) + ": " + error.what();
  }
  return "no error";
}

TEST(Discretization, ConvergesAtItsOrder) {
  for_each_sample([](const Sample& sample, Centering centering) {
    if (sample.edge == 'M') {
      // Where two kinds of edge meet, the flux through a cell is misplaced. That error is of the
      // size of h·|grad u|, but too erratic for a ratio.
      for (const Index cells : {48, 96}) {
        EXPECT_LT(Discrete(sample, cells, centering).error(), 2.0 / static_cast<double>(cells));
      }
      return;
    }
    const Index cells = sample.sides.size() > 4 ? 4 : 12;
    const double coarse = Discrete(sample, cells, centering).error();
    const double fine = Discrete(sample, 4 * cells, centering).error();
    EXPECT_GT(std::log2(coarse / fine) / 2, sample.order - 0.3);
  });
}

TEST(Discretization, JacobianMatchesDifferences) {
  for_each_sample([](const Sample& sample, Centering centering) {
    Discrete problem(sample, 9, centering);
    const Field u = problem.vector_of(sample.exact + " + 0.1*noise(1)");
    const Field direction = problem.vector_of("noise(2)");
    Field difference =
        product(problem.discretization.stencil(0, &u, Linearization::newton), direction);
    const double size = norm(problem.block, difference);
    for (const double step : {-1e-5, 1e-5}) {
      Field moved(u.layout());
      Field r(u.layout());
      moved.copy_from(u);
      add_scaled(moved, step, direction);
      problem.discretization.residual(0, moved, r);
      add_scaled(difference, 0.5 / step, r);
    }
    EXPECT_LT(norm(problem.block, difference), 1e-8 * size);
  });
}

TEST(Discretization, SaysWhetherItIsSymmetric) {
  for_each_sample([](const Sample& sample, Centering centering) {
    Discrete problem(sample, 8, centering);
    const Field x = problem.vector_of("noise(1)");
    const Field y = problem.vector_of("noise(2)");
    const Field u = problem.vector_of(sample.exact);
    for (const Linearization kind : {Linearization::frozen, Linearization::newton}) {
      const Stencil a = problem.discretization.stencil(0, &u, kind);
      const double skew = weighted_product(problem.block, x, product(a, y)) -
                          weighted_product(problem.block, y, product(a, x));
      EXPECT_EQ(a.is_symmetric,
                std::abs(skew) < 1e-12 * weighted_product(problem.block, x, product(a, x)));
    }
  });
}

TEST(Discretization, SaysWhetherItIsSingular) {
  const auto is_singular = [](const Sample& sample) {
    return Discrete(sample, 8, Centering::cell).discretization.stencil(0).is_singular;
  };
  EXPECT_TRUE(is_singular({.sides = "NFPP", .velocity = {"1"}}));
  EXPECT_TRUE(is_singular({.region = "(x - 0.5)^2 + (y - 0.5)^2 < 0.1", .edge = 'N'}));
  EXPECT_FALSE(is_singular({.sides = "NNNR"}));
  EXPECT_FALSE(is_singular({.sides = "PPPP", .reaction = "x > 0.9"}));
  EXPECT_FALSE(is_singular({.sides = "NNNN", .region = "x + y > 0.3"}));
}

TEST(Discretization, SaysHowFirmlyEachSideHolds) {
  const Stencil a = Discrete({.sides = "DNRF"}, 8, Centering::cell).discretization.stencil(0);
  EXPECT_THAT(a.hold,
              testing::Pointwise(testing::DoubleNear(1e-14), {1.0, 0.0, 1.0 / 9, 0.0, 0.0, 0.0}));
}

TEST(Discretization, StoresCoefficientsOnlyWhereTheyVary) {
  Discrete problem({.sides = "DDNDPP", .diffusivity = {"1", "1", "1 + x"}}, 8, Centering::node);
  const Stencil a = problem.discretization.stencil(0);
  EXPECT_EQ(a.lower[0].varies(), (Varies{true, false, false}));  // a row, for the faster kernel
  EXPECT_EQ(a.lower[1].varies(), (Varies{false, true, false}));
  EXPECT_EQ(a.upper[2].varies(), (Varies{true, false, false}));
  EXPECT_EQ(a.reaction.varies(), (Varies{}));
  EXPECT_FALSE(a.has_fixed_points);
}

TEST(Discretization, DoesNotCoupleALonePeriodicPointToItself) {
  Discrete problem({.exact = "1", .sides = "PP", .reaction = "3"}, 1, Centering::node);
  EXPECT_EQ(problem.discretization.stencil(0).diagonal({}), 3);
}

TEST(Discretization, FollowsTime) {
  Discrete problem({.exact = "t*(1 + x^2)", .sides = "RD", .diffusivity = {"1 + t"}}, 8,
                   Centering::node);
  Field r(problem.discretization.layout());
  for (const int time : {1, 3}) {
    problem.discretization.residual(time, problem.vector_of(std::to_string(time) + "*(1 + x^2)"),
                                    r);
    EXPECT_LT(norm(problem.block, r), 1e-11);
  }
}

TEST(ExponentialFitting, HasTheCouplingsOfZhongAndZhu) {
  struct Row {
    double upper_gap, k, a, lower, upper;
  };
  for (const Row row :
       {Row{0.05, 1, 14, 556.2014818, 276.2014818}, Row{0.1, 1, 14, 417.6275530, 68.81377652},
        Row{0.1, 1, -14, 165.5697796, 222.7848898}, Row{0.1, 1, 1e-14, 266.6666667, 133.3333333},
        Row{0.1, 1e-6, 14, 280, 0}}) {
    Grid grid;
    grid.axes[0] = Axis("x", 2, Centering::node, [=](Index i) {
      return std::array{-0.05, 0.0, row.upper_gap}[std::clamp<Index>(i, 0, 2)];
    });
    const Block block(grid, {1, 1, 1}, Communicator(MPI_COMM_SELF));
    Terms terms{.sides = {{{Rule{}}, {Rule{}}}}};
    terms.diffusivity[0].expr = row.k;
    terms.velocity[0].expr = row.a;
    const Stencil a = Discretization(block, terms).stencil(0);
    EXPECT_NEAR((a.lower[0][{1, 0, 0}]), row.lower, 1e-9 * row.lower);
    EXPECT_NEAR((a.upper[0][{1, 0, 0}]), row.upper, 1e-9 * row.lower);
  }
}

TEST(ExponentialFitting, IsExactAtAnyPecletNumber) {
  for (const Centering centering : centerings) {
    for (const std::string a : {"0.01", "7", "1e3", "1e9"}) {
      for (const std::string sides : {"DD", "DN"}) {
        const Sample sample{.exact = "x + exp(" + a + "*(x - 1))",
                            .sides = sides,
                            .is_stretched = true,
                            .velocity = {a}};
        EXPECT_LT(Discrete(sample, 10, centering).error(), 1e-6) << a << sides;
      }
      EXPECT_LT(Discrete({.exact = "1 + x", .sides = "RR", .velocity = {a}}, 10, centering).error(),
                1e-12)
          << a;
    }
  }
}

TEST(HarmonicMean, IsExactInLayers) {
  for (const Centering centering : centerings) {
    for (const Sample& sample : {Sample{.exact = "min(x, 0.37) + max(x - 0.37, 0)/1e6",
                                .sides = "DD",
                                .diffusivity = {"if(x < 0.37, 1, 1e6)"}},
                                 Sample{.exact = "min(x, 0.5) + max(x - 0.5, 0)/3",
                                 .sides = "FD",
                                 .diffusivity = {"2 + sign(x - 0.5)"}},
                                 Sample{.exact = "y + 99*min(max(y - 0.519, 0), 0.002)",
                                 .sides = "NNDR",
                                 .diffusivity = {"if(abs(y - 0.52) < 0.001, 0.01, 1)"}}}) {
      EXPECT_LT(Discrete(sample, 10, centering).error(), 1e-12) << sample.exact;
    }
  }
}

TEST(ShortleyWeller, IsExactOnAQuadraticHoweverShortAnArm) {
  for (const Centering centering : centerings) {
    for (const std::string gap : {"0.01", "1e-5", "1e-9", "1e-13", "0", "-1e-13"}) {
      const std::string radius = (centering == Centering::node ? "0.3 + " : "sqrt(0.125) + ") + gap;
      const Sample sample{.exact = "x^2 - 3*y^2 + x*y + x",
                          .region = "sqrt((x - 0.5)^2 + (y - 0.5)^2) < " + radius};
      EXPECT_LT(Discrete(sample, 10, centering).error(), 1e-12) << gap;
    }
  }
}

TEST(Region, HasValuesOnItsEdgeWhetherOrNotItIncludesIt) {
  for (const std::string region : {"x < 0.5 || y < 0.5", "x <= 0.5 || y <= 0.5"}) {
    Discrete problem({.region = region}, 4, Centering::node);
    const Stencil a = problem.discretization.stencil(0);
    for_each_point(problem.block.box(), [&](const Index3& p) {
      EXPECT_EQ(problem.discretization.is_outside(p), p[0] > 2 && p[1] > 2);
      if (a.unknowns.contains(p)) {
        EXPECT_EQ(a.fixed[p], p[0] >= 2 && p[1] >= 2);
      }
    });
  }
}

TEST(Region, MayBeEmptyOnACoarseGrid) {
  const Sample sample{.region = "abs(x - 0.25) < 0.1"};
  const Block coarse(sample.grid(2, Centering::node), {1, 1, 1}, Communicator(MPI_COMM_SELF));
  const Stencil a = Discrete(sample, 8, Centering::node)
                        .discretization.rediscretization(0)
                        .stencil(coarse, nullptr);
  EXPECT_EQ((a.fixed[{1, 1, 0}]), 1);
  EXPECT_GT(a.diagonal({1, 1, 0}), 0);
}

TEST(DiscretizationOnRanks, NamesBadData) {
  const auto message = [](const Sample& sample) {
    return failure([&] {
      Discrete problem(sample, 9, Centering::node, Communicator(MPI_COMM_WORLD));
      Field r(problem.discretization.layout());
      problem.discretization.residual(0, problem.vector_of("1"), r);
    });
  };
  EXPECT_THAT(message({.diffusivity = {"0.9 - x"}}),
              AllOf(HasSubstr("2: 0.9 - x is -0.0"), HasSubstr("x = 0.94"), HasSubstr("positive")));
  EXPECT_THAT(message({.velocity = {"sqrt(0.8 - x)"}}),
              HasSubstr("2: sqrt(0.8 - x) is NaN at x = 0.88"));
  EXPECT_THAT(message({.exact = "0", .source = "log(u - 2*x)"}),
              HasSubstr("3: log(u - 2*x) is NaN"));
  EXPECT_THAT(message({.exact = "0", .diffusivity = {"0.5 - u"}}), HasSubstr("3: 0.5 - u is -"));
  EXPECT_THAT(message({.diffusivity = {"1", "4"}, .region = "x + y < 1.5", .edge = 'N'}),
              HasSubstr("differs by axis"));
  EXPECT_THAT(message({.region = "x > 2"}), HasSubstr("2: x > 2 leaves the region empty"));
}

TEST(DiscretizationOnRanks, HasTheRowsOfOneRank) {
  for_each_sample([](const Sample& sample, Centering centering) {
    const auto rows = [&](Discrete& problem) {
      const Field u = problem.vector_of(sample.exact + " + 0.1*noise(1)");
      const Stencil a = problem.discretization.stencil(0, &u, Linearization::newton);
      Field sum(u.layout());
      problem.discretization.residual(0, u, sum);
      add_scaled(sum, 1, product(a, problem.vector_of("noise(2)")));
      problem.discretization.fill_fixed(0, sum);
      return sum;
    };
    Discrete whole(sample, 7, centering);
    const Field expected = rows(whole);
    for (int axis = 0; axis < whole.block.dimensions(); ++axis) {
      Discrete part(sample, 7, centering, Communicator(MPI_COMM_WORLD), axis);
      const Field found = rows(part);
      double largest = 0;
      for_each_point(part.block.box(), [&](const Index3& p) {
        largest = std::max(largest, std::abs(found[p] - expected[part.block.global(p)]));
      });
      EXPECT_EQ(largest, 0) << "split along axis " << axis;
    }
  });
}

}  // namespace
}  // namespace courant::test
