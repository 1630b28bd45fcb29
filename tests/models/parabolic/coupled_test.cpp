// Formulas of other fields and of derivatives, and the solver for several fields.
#include <gmock/gmock.h>

#include "formula/parse.hpp"
#include "models/comparisons.hpp"
#include "models/diffusion/metric.hpp"
#include "models/parabolic/implicit/coupled_step.hpp"
#include "models/parabolic/pointwise.hpp"

namespace courant::test::coupled_test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

Formula formula(const std::string& text) { return {parse_formula(text), text}; }

/// One field's formulas. Along each axis the sides are Dirichlet's and Robin's.
Terms terms_of(const std::string& field, const Names& fields, const std::string& diffusivity,
               const std::string& source, const std::string& capacity = "1") {
  Terms terms{
      .field = field, .fields = fields, .capacity = formula(capacity), .source = formula(source)};
  terms.diffusivity.fill(formula(diffusivity));
  for (const int axis : {0, 1}) {
    terms.sides[2 * axis] = {{.value = formula("1 + x/2")}};
    terms.sides[2 * axis + 1] = {{RuleType::robin, formula("1"), formula("2")}};
  }
  return terms;
}

Block stretched_block(int dimensions, Centering centering) {
  Grid grid{.axes = {}, .dimensions = dimensions};
  for (int axis = 0; axis < dimensions; ++axis) {
    grid.axes[axis] = Axis(axis == 0 ? "x" : "y", 7, centering,
                           [](Index i) { return static_cast<double>(i * (i + 14)) / 147; });
  }
  return {grid, {1, 1, 1}, Communicator(MPI_COMM_SELF)};
}

Vectors sampled(const SemiDiscrete& equations, const std::string& text) {
  Vectors vectors = equations.make_vectors();
  const Metric metric(equations.block());
  Probe probe(metric.grid(), {parse_formula(text)}, {"n"});
  for (std::size_t n = 0; n < vectors.size(); ++n) {
    for_each_point(equations.discretization(n).unknowns(), [&](const Index3& p) {
      vectors[n][p] = probe.evaluate(metric.place(p), 0, {static_cast<double>(n)});
    });
  }
  return vectors;
}

/// Compares the symbolic parts of the Jacobian with central differences of the residual.
void expect_exact_jacobian(int dimensions, const std::vector<Terms>& terms) {
  for (const Centering centering : {Centering::node, Centering::cell}) {
    const Block block = stretched_block(dimensions, centering);
    SemiDiscrete equations(block, terms);
    CoupledStep step(equations, Linearization::newton);
    const Vectors base = sampled(equations, "1");
    const Vectors u = sampled(equations, "1 + (n + 1)*x/3 + noise(1)/20");
    const Vectors x = sampled(equations, "noise(2) + n*noise(3)");
    step.begin(0, 0.1, base);
    const auto residual = [&](double offset) {
      Vectors moved = equations.make_vectors();
      Vectors f = equations.make_vectors();
      for (std::size_t n = 0; n < u.size(); ++n) {
        moved[n].copy_from(u[n]);
        add_scaled(moved[n], offset, x[n]);
      }
      step.residual(moved, f);
      return f;
    };
    constexpr double offset = 1e-6;
    const std::array f{residual(-offset), residual(0), residual(offset)};
    step.linearize(u, f[1]);
    for (std::size_t n = 0; n < u.size(); ++n) {
      Field product(u[n].layout());
      apply(*step.own(n), x[n], product);
      for (const CoupledStep::Exchange& exchange : step.exchanges()) {
        if (exchange.row == n) add_product(product, 1, exchange.values, x[exchange.column]);
      }
      const double size = norm(block, product);
      add_scaled(product, 0.5 / offset, f[2][n]);
      add_scaled(product, -0.5 / offset, f[0][n]);
      EXPECT_LT(norm(block, product), 1e-7 * size) << terms[n].source.origin;
    }
  }
}

TEST(Coupled, JacobianIsExactInTheFieldsOwnDerivatives) {
  expect_exact_jacobian(1, {terms_of("u", {"u"}, "1 + u + u_x^2", "u*u_x^2 + atan(u_xx/50)*u")});
  expect_exact_jacobian(2, {terms_of("u", {"u"}, "1 + u^2", "u_x*u_y + sin(u_y)*u")});
  Terms by_axis = terms_of("u", {"u"}, "1 + u_x^2", "0");
  by_axis.diffusivity[1] = formula("sqrt(1 + u_y^2)");
  expect_exact_jacobian(2, {by_axis});
}

TEST(Coupled, JacobianIsExactInSourcesAndCapacitiesOfOtherFields) {
  const Names fields{"u", "v"};
  expect_exact_jacobian(2, {terms_of("u", fields, "1 + u", "-30*u*v^2", "1 + u*v"),
                            terms_of("v", fields, "2", "30*exp(u - v)", "2 + u^2")});
}

const std::string pair = R"toml(
[equation]
type = "convection-diffusion"
fields = ["u", "v"]
capacity = ["1 + v^2/4", 1]
diffusivity = ["1 + v^2 + v_x^2/4", "2 + u*v/4 + u_y^2/4"]
source = ["u*v + v_y", "u_x*v_x - u^2"]
manufactured = true
[grid]
x = [0, 1]
y = [0, 1]
cells = 12
[exact]
u = "1 + sin(x + 2*y + t)/2"
v = "exp(x*y - t)*cos(x)"
[boundary]
x_min = "exact"
x_max = { type = ["flux", "dirichlet"], value = "exact" }
y_min = { type = "neumann", value = "exact" }
y_max = { type = ["dirichlet", "robin"], coefficient = 2, value = "exact" }
[time]
end = 0.05
dt = "0.3*dx"
)toml";

const std::string rod = R"toml(
[equation]
type = "convection-diffusion"
manufactured = true
[grid]
x = [0, 1]
cells = 20
[exact]
u = "sin(2*x + t) + x^2"
[boundary]
x_min = "exact"
x_max = { type = "robin", coefficient = 1, value = "exact" }
[time]
end = 0.2
dt = "dx/4"
)toml";

TEST(Coupled, IsOfSecondOrder) {
  for (const std::string centering : {"node", "cell"}) {
    SCOPED_TRACE(centering);
    const Settings grid{"grid.centering=" + centering};
    const Evolution coarse = evolve(pair, grid);
    const Evolution fine = evolve(pair, grid + Settings{"grid.cells=24"});
    for (const char* field : {"u", "v"}) {
      EXPECT_NEAR(std::log2(coarse.errors.at(field).l1 / fine.errors.at(field).l1), 2, 0.2);
    }
    for (const char* term : {"equation.diffusivity=1 + u_x^2", "equation.capacity=1 + u_x^2",
                             "equation.source=u_x^2 + u_xx*(2 + sin(u))"}) {
      EXPECT_NEAR(observed_order(rod, grid + Settings{term}, "u", 40), 2, 0.15) << term;
    }
  }
}

/// The sum of the fields diffuses, and their difference also decays at the rate 2k.
const std::string exchange = R"toml(
[parameters]
k = 1e8
[equation]
type = "convection-diffusion"
fields = ["u", "v"]
source = ["k*(v - u)", "k*(u - v)"]
[grid]
x = [0, 1]
cells = 64
[exact]
u = "exp(-pi^2*t)*(1 + exp(-2*k*t))*sin(pi*x)"
v = "exp(-pi^2*t)*(1 - exp(-2*k*t))*sin(pi*x)"
[boundary]
all = 0
[time]
end = 0.1
dt = 0.005
)toml";

TEST(Coupled, FollowsAnExchangeHoweverStiff) {
  const Settings plane{"grid.y=[0, 1]", "boundary.y_min=neumann", "boundary.y_max=neumann"};
  for (const Settings& grid : {Settings{}, plane}) {
    for (const char* rate : {"parameters.k=10", "parameters.k=1e4", "parameters.k=1e8"}) {
      const Evolution run = evolve(exchange, grid + Settings{rate});
      for (const char* field : {"u", "v"}) EXPECT_LT(run.errors.at(field).linf, 2e-4) << rate;
      EXPECT_LT(run.solver.iterations, 10 * run.solver.nonlinear_iterations) << rate;
    }
  }
}

/// In the limit v = u², and u + v is conserved behind insulated sides: u + u² = 6 gives u = 2.
TEST(Coupled, TakesLongStepsWithAStiffNonlinearExchange) {
  const Evolution run =
      evolve(exchange, {R"x(equation.source=["k*(v - u^2)", "k*(u^2 - v)"])x",
                        "boundary.all=outflow", "initial.u=5 + cos(pi*x)", "initial.v=1",
                        "scheme.name=implicit", "time.dt=0.25", "time.end=4"});
  EXPECT_NEAR(run.at("u", {3, 0, 0}), 2, 1e-6);
  EXPECT_NEAR(run.at("v", {3, 0, 0}), 4, 1e-6);
  EXPECT_LT(run.solver.nonlinear_iterations, 8 * run.steps);
}

TEST(Coupled, PicardAndNewtonAgree) {
  const Settings mild{"parameters.k=10"};
  const Evolution newton = evolve(exchange, mild);
  for (const char* method : {"solver.nonlinear=picard", "solver.nonlinear=linearized"}) {
    EXPECT_NEAR(evolve(exchange, mild + Settings{method}).at("v", {20, 0, 0}),
                newton.at("v", {20, 0, 0}), 1e-8);
  }
}

// Only w reads u, and by its slope alone; v stands between them, and nothing reads it.
TEST(Coupled, EachFieldSeesThoseThatItsFormulasUse) {
  const Settings chain{"equation.fields=['u', 'v', 'w']", "equation.source=[0, 0, 'u_x']",
                       "exact.v=x*t", "exact.w=cos(x - t)"};
  EXPECT_NEAR(observed_order(rod, chain, "w", 20), 2, 0.15);
}

TEST(Coupled, NamesWhatGoesWrong) {
  EXPECT_THAT(failure_of_run(rod, {"equation.capacity=0.5 - x"}),
              AllOf(HasSubstr("status 2"), HasSubstr("is 0 at x = 0.5"), HasSubstr("positive")));
  EXPECT_THAT(failure_of_run(exchange, {"solver.nonlinear=picard"}),
              AllOf(HasSubstr("status 3"), HasSubstr("(picard) did not converge")));
}

TEST(CoupledOnRanks, GivesTheResultOfOneRank) {
  for (const char* centering : {"grid.centering=node", "grid.centering=cell"}) {
    const Evolution alone = evolve(pair, {centering});
    const Evolution split = evolve(pair, {centering}, Communicator(MPI_COMM_WORLD));
    for (const char* field : {"u", "v"}) {
      EXPECT_THAT(split.fields.at(field),
                  testing::Pointwise(testing::DoubleNear(1e-8), alone.fields.at(field)));
    }
  }
}

}  // namespace
}  // namespace courant::test::coupled_test
