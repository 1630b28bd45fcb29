#include <gmock/gmock.h>

#include <complex>
#include <numbers>

#include "models/comparisons.hpp"

namespace courant::test::adi_test {
namespace {

using testing::HasSubstr;
using Complex = std::complex<double>;

const std::string moving = R"toml(
grid = { x = [0, 1], y = [0, 0.8], cells = 8 }
equation = { type = "convection-diffusion", manufactured = true }
exact.u = "2 + sin(2*x + 3*t + 0.3)*cos(y - t + x/2)"
boundary.all = "exact"
time = { end = 0.25, dt = "dx/2" }
)toml";

const std::string periodic = R"toml(
grid = { x = [0, 1], y = [0, 1], cells = 8 }
equation.type = "convection-diffusion"
initial.u = "noise()"
boundary.all = "periodic"
time = { steps = 2, dt = 0.02 }
)toml";

const Settings in_3d{"grid.z=[0, 1]", "exact.u=2 + sin(2*x + 3*t + 0.3)*cos(y - t + x/2)*exp(z/2)"};
const Settings slopes{R"(boundary.x_min={type="neumann", value="exact"})",
                      R"(boundary.y_max={type="robin", coefficient=2, value="exact"})"};
const Settings cells{"grid.centering=cell"};
const Settings varying{"equation.diffusivity=1 + x*y/2 + t", "equation.capacity=2 + x - y",
                       R"(equation.velocity=["1 + y", "-x"])"};
const Names second_order{"adi-peaceman-rachford", "adi-douglas", "adi-dyakonov",
                         "adi-predictor-corrector", "lod"};

/// Of the error in one `norm`, from `count` cells to twice as many.
double order(const Settings& settings, int count, double ErrorNorms::*norm = &ErrorNorms::linf,
             const std::string& text = moving) {
  return order_in_norm(text, settings, count, norm);
}

TEST(Adi, KeepsSecondOrderUpToSidesWithMovingData) {
  for (const char* scheme : {"adi-peaceman-rachford", "adi-douglas", "adi-dyakonov", "lod"}) {
    for (const Settings& sides : {Settings{}, slopes, cells}) {
      SCOPED_TRACE(scheme + testing::PrintToString(sides));
      EXPECT_GT(order(named(scheme) + sides, 32), 1.85);
      if (scheme == second_order.front()) continue;
      EXPECT_GT(order(named(scheme) + sides + in_3d, 16, &ErrorNorms::l2), 1.8);
    }
  }
}

// The explicit corrector multiplies whatever is rough at a corner by τ²/h².
TEST(Adi, PredictorCorrectorKeepsSecondOrderButAtSomeCorners) {
  const Settings scheme = named("adi-predictor-corrector");
  const Settings one_axis_held{R"(boundary.x={type="neumann", value="exact"})"};
  EXPECT_GT(order(scheme, 32), 1.85);
  EXPECT_GT(order(scheme + in_3d, 16, &ErrorNorms::l2), 1.8);
  for (const Settings& sides : {slopes, cells + one_axis_held}) {
    EXPECT_GT(order(scheme + sides, 32), 0.9);
    EXPECT_GT(order(scheme + sides, 32, &ErrorNorms::l2), 1.8);
  }
  EXPECT_THAT(failure_of_run(moving, scheme + cells), HasSubstr("sides meet"));
}

TEST(Adi, KeepsSecondOrderWithVariableAndNonlinearTerms) {
  const std::vector<Settings> problems{
      varying,
      varying + slopes,
      {"equation.diffusivity=u/2", "equation.capacity=1 + u/4", "equation.source=-u^2"},
      {R"(equation.flux=["u^2/2", "u"])"}};
  for (const std::string& scheme : second_order) {
    for (const Settings& problem : problems) {
      SCOPED_TRACE(scheme + testing::PrintToString(problem));
      EXPECT_GT(order(named(scheme) + problem, 32, &ErrorNorms::l1), 1.8);
    }
  }
}

TEST(Adi, KeepsSecondOrderInARingAndWithTwoFields) {
  const std::string ring = R"toml(
    grid = { coordinates = "polar", r = [0.5, 1.5], theta = [0, "2*pi"], cells = 8 }
    equation = { type = "convection-diffusion", manufactured = true }
    exact.u = "sin(x + 2*t)*cos(y/2)"
    boundary = { all = "exact", theta = "periodic" }
    time = { end = 0.25, dt = "dr/2" }
  )toml";
  const Settings pair{R"(equation.fields=["u", "v"])", R"(equation.source=["-u*v", "u - v"])",
                      "exact.v=1 + cos(x - y + 2*t)"};
  for (const std::string& scheme : second_order) {
    SCOPED_TRACE(scheme);
    EXPECT_GT(order(named(scheme), 32, &ErrorNorms::l1, ring), 1.8);
    EXPECT_GT(order(named(scheme) + pair, 16, &ErrorNorms::l1), 1.8);
  }
  const Settings disc{"grid.r=[0, 1]"};
  EXPECT_GT(order(named("adi-douglas") + disc, 32, &ErrorNorms::l2, ring), 1.8);
  EXPECT_THAT(failure_of_run(ring, named("lod") + disc), HasSubstr("at r = 0"));
}

TEST(Adi, KeepsSecondOrderInADisc) {
  const Settings disc{"grid.region=(x - 0.5)^2 + (y - 0.4)^2 < 0.14"};
  for (const char* scheme : {"adi-peaceman-rachford", "adi-douglas", "adi-dyakonov"})
    EXPECT_GT(order(named(scheme) + disc, 32), 1.8) << scheme;
}

TEST(Adi, HasFirstOrderAwayFromTheMidpoint) {
  const Settings full{"scheme.theta=1"};
  for (const Settings& scheme : {named("adi-douglas-rachford"), named("adi-douglas") + full,
                                 named("adi-dyakonov") + full, named("lod") + full}) {
    EXPECT_NEAR(order(scheme, 32, &ErrorNorms::l1), 1, 0.2) << scheme[0];
    EXPECT_NEAR(order(scheme + in_3d, 16, &ErrorNorms::l1), 1, 0.3) << scheme[0];
  }
}

TEST(Adi, CompactHasFourthOrder) {
  const Settings compact{"scheme.name=adi-compact", "time.dt=dx^2", "time.end=0.125"};
  const Settings layered{"equation.diffusivity=[1, 0.3]", "equation.capacity=2",
                         "equation.source=-u^2"};
  const Settings wrapped{"boundary.x=periodic", "exact.u=sin(2*pi*x + 3*t)*exp(y)"};
  for (const Settings& problem : {Settings{}, layered, wrapped})
    EXPECT_GT(order(compact + problem, 16), 3.8) << testing::PrintToString(problem);
  EXPECT_GT(order(compact + in_3d, 12), 3.7);
}

/// Checks two steps on the mode exp(2πi(x + 2y + 3z)), given the factor as a function of the z_a.
template <class Factor>
void expect_factor(const Settings& scheme, int dimensions, double speed, Factor&& factor) {
  const double h = 0.125;
  const double angle = 2 * std::numbers::pi * h;
  std::array<Complex, 3> z{};
  for (int axis = 0; axis < dimensions; ++axis) {
    const double phi = angle * (axis + 1);
    z[axis] = 0.02 * Complex(2 * (1 - std::cos(phi)) / (h * h), speed * std::sin(phi) / h);
  }
  const Settings plane{"initial.u=cos(2*pi*(x + 2*y))",
                       fmt::format("equation.velocity=[{0}, {0}]", speed)};
  const Settings cube{"grid.z=[0, 1]", "initial.u=cos(2*pi*(x + 2*y + 3*z))",
                      fmt::format("equation.velocity=[{0}, {0}, {0}]", speed)};
  const Evolution run = evolve(
      periodic, scheme + Settings{"scheme.convection=central"} + (dimensions == 2 ? plane : cube));
  const Complex g = factor(z);
  for_each_point(run.box(), [&](const Index3& p) {
    const Complex mode = std::polar(1.0, angle * static_cast<double>(p[0] + 2 * p[1] + 3 * p[2]));
    ASSERT_NEAR(run.at("u", p), (g * g * mode).real(), 1e-13) << scheme[0];
  });
}

TEST(Adi, MultipliesAModeByItsFactor) {
  const auto product = [](double theta) {
    return [theta](const auto& z) {
      Complex g = 1;
      for (const Complex& one : z) g *= (1.0 - (1 - theta) * one) / (1.0 + theta * one);
      return g;
    };
  };
  const auto correction = [](double theta) {
    return [theta](const auto& z) {
      return 1.0 - (z[0] + z[1] + z[2]) /
                       ((1.0 + theta * z[0]) * (1.0 + theta * z[1]) * (1.0 + theta * z[2]));
    };
  };
  const auto compact = [](const auto& z) {
    const double mu = 0.02 * 64;
    Complex g = 1;
    for (const Complex& one : z)
      g *= (1.0 - one / (12 * mu) - one / 2.0) / (1.0 - one / (12 * mu) + one / 2.0);
    return g;
  };
  const Settings weight{"scheme.theta=0.7"};
  expect_factor(named("adi-peaceman-rachford"), 2, 3, product(0.5));
  for (const int dimensions : {2, 3}) {
    expect_factor(named("adi-douglas") + weight, dimensions, 3, correction(0.7));
    expect_factor(named("adi-dyakonov") + weight, dimensions, 3, product(0.7));
    expect_factor(named("lod") + weight, dimensions, 3, product(0.7));
    expect_factor(named("adi-douglas-rachford"), dimensions, 3, correction(1));
    expect_factor(named("adi-predictor-corrector"), dimensions, 3, correction(0.5));
    expect_factor(named("adi-compact"), dimensions, 0, compact);
  }
}

/// The largest value that noise of size 1 reaches after many steps of `dt`.
double peak(const Settings& settings, double dt) {
  return evolve(periodic, settings + Settings{fmt::format("time.dt={}", dt), "time.steps=600",
                                              "time.allow_unstable=true"})
      .survey.maxima[0];
}

double limit_of(const Settings& settings) {
  return evolve(periodic, settings + Settings{"time.dt=1e-6"}).survey.step_limit;
}

TEST(Adi, SmallWeightsLimitTheStep) {
  const std::vector<std::pair<Settings, double>> cases{
      {{"scheme.name=adi-douglas", "scheme.theta=0"}, 0.25},
      {{"scheme.name=adi-douglas", "scheme.theta=0.25"}, 1},
      {{"scheme.name=adi-dyakonov", "scheme.theta=0.25"}, 1},
      {{"scheme.name=lod", "scheme.theta=0", "grid.z=[0, 1]"}, 0.5}};
  for (const auto& [scheme, mu] : cases) {
    SCOPED_TRACE(testing::PrintToString(scheme));
    EXPECT_NEAR(limit_of(scheme) * 64, mu, 1e-6);
    EXPECT_LT(peak(scheme, 0.98 * mu / 64), 1);
    EXPECT_GT(peak(scheme, 1.03 * mu / 64), 100);
  }
}

TEST(Adi, ConvectionLimitsTheStepOfCorrectionsIn3D) {
  const Settings flow{"grid.z=[0, 1]", "grid.cells=12", "equation.velocity=[1, 1, 1]",
                      "equation.diffusivity=0.005", "scheme.convection=central"};
  for (const char* scheme : {"adi-douglas", "adi-predictor-corrector", "adi-douglas-rachford"}) {
    const double limit = limit_of(named(scheme) + flow);
    EXPECT_LT(peak(named(scheme) + flow, limit), 1) << scheme;
    EXPECT_GT(peak(named(scheme) + flow, 1.3 * limit), 100) << scheme;
  }
  EXPECT_TRUE(std::isinf(limit_of(named("lod") + flow)));
  EXPECT_LT(peak(named("lod") + flow, 10), 3);
}

TEST(Adi, TakesAnyStepIn2D) {
  for (const std::string& scheme : second_order)
    EXPECT_LT(peak(named(scheme) + Settings{"equation.velocity=[30, -10]"}, 100), 3) << scheme;
}

TEST(Adi, RefusesWhatItCannotDo) {
  const auto refusal = [](const Settings& settings) { return failure_of_run(moving, settings); };
  EXPECT_THAT(refusal(named("adi-peaceman-rachford") + in_3d), HasSubstr("is for 2D"));
  EXPECT_THAT(refusal(named("adi-compact") + slopes), HasSubstr("periodic, or Dirichlet"));
  EXPECT_THAT(refusal(named("adi-compact") + varying), HasSubstr("a constant capacity"));
  EXPECT_THAT(refusal({"scheme.name=lod", "scheme.theta=2"}), HasSubstr("from 0 to 1"));
  EXPECT_THAT(refusal({"scheme.name=adi-predictor-corrector", "grid.region=x + y < 1.5"}),
              HasSubstr("cannot take a region"));
  EXPECT_THAT(refusal(slopes + Settings{"scheme.name=lod", "scheme.boundary_order=1"}),
              HasSubstr("one-sided rows"));
}

TEST(AdiOnRanks, CorrectsMovingDataAlike) {
  for (const char* scheme : {"adi-douglas", "adi-dyakonov", "adi-predictor-corrector", "lod"}) {
    const Settings settings = named(scheme) + in_3d + slopes + Settings{"grid.cells=9"};
    const Evolution alone = evolve(moving, settings);
    const Evolution shared = evolve(moving, settings, Communicator(MPI_COMM_WORLD));
    EXPECT_THAT(shared.fields.at("u"),
                testing::Pointwise(testing::DoubleNear(1e-11), alone.fields.at("u")))
        << scheme;
  }
}

// Data that depend on the time, however little, keep the stages of a step apart.
TEST(AdiOnRanks, FusedStagesGiveTheSameStep) {
  const Settings box{"scheme.name=adi-douglas", "grid.z=[0, 1]", "grid.cells=[13, 20, 9]",
                     "initial.u=sin(3*x + 5*y*z)"};
  const Settings layered{"equation.diffusivity=1 + x*y + z", "equation.capacity=2 + x - y"};
  const Settings level{"equation.diffusivity=1 + y + z", "equation.capacity=2 + y - z"};
  for (const Settings& settings : {box, box + layered, box + level, box + cells}) {
    const Evolution apart = evolve(periodic, settings + Settings{"boundary.all=1 + 1e-30*t"});
    for (MPI_Comm ranks : {MPI_COMM_SELF, MPI_COMM_WORLD}) {
      const Evolution fused =
          evolve(periodic, settings + Settings{"boundary.all=1"}, Communicator(ranks));
      EXPECT_THAT(fused.fields.at("u"),
                  testing::Pointwise(testing::DoubleNear(1e-12), apart.fields.at("u")));
    }
  }
}

}  // namespace
}  // namespace courant::test::adi_test
