// The symbolic Jacobians against differences of their residuals, over seeded random problems.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "base/splitmix.hpp"
#include "formula/parse.hpp"
#include "models/diffusion/metric.hpp"
#include "models/parabolic/implicit/coupled_step.hpp"
#include "models/parabolic/vectors.hpp"

namespace courant::test::jacobian_test {
namespace {

/// Draws a problem. In its formulas U is the row's own field, V the next, and X the first axis.
class RandomProblem {
 public:
  RandomProblem(std::uint64_t seed, bool is_steady) : state_(seed), is_steady_(is_steady) {
    draw_grid();
    const Names all{"u", "v", "w"};
    fields_.assign(all.begin(), all.begin() + (is_steady ? 1 : 1 + draw(3)));
    Terms shared;
    shared.convection = static_cast<Convection>(choice("convection", 5));
    shared.face_mean = static_cast<FaceMean>(std::min(choice("face_mean", 6), 3));
    shared.boundary_order = choice("one-sided", 5) == 0 ? 1 : 2;
    if (grid.dimensions == 2 && !grid.axes[1].is_periodic() && choice("region", 4) == 0) {
      shared.region = formula({"(X - 0.52)^2 + (Y - 0.47)^2 > 0.06"});
    }
    has_derivatives = !is_steady && choice("derivatives", 3) == 0;
    for (field_ = 0; field_ < fields_.size(); ++field_) terms.push_back(draw_terms(shared));
  }

  Grid grid;
  std::vector<Terms> terms;
  bool has_derivatives = false;
  std::string description;

 private:
  int draw(int count) {
    state_ = splitmix(state_);
    return static_cast<int>(state_ % static_cast<std::uint64_t>(count));
  }

  int choice(const std::string& what, int count) {
    const int drawn = draw(count);
    description += fmt::format("{} {}; ", what, drawn);
    return drawn;
  }

  Formula formula(const Names& texts) {
    std::string text;
    for (const char letter : texts[draw(static_cast<int>(texts.size()))]) {
      text += letter == 'U'   ? fields_[field_]
              : letter == 'V' ? fields_[(field_ + 1) % fields_.size()]
              : letter == 'X' ? grid.axes[0].name()
              : letter == 'Y' ? grid.axes[grid.dimensions - 1].name()
                              : std::string(1, letter);
    }
    description += text + "; ";
    return {parse_formula(text), text};
  }

  void draw_grid() {
    grid.dimensions = 1 + choice("dimensions - 1", 5) / 2;
    const auto centering = choice("nodes", 2) == 1 ? Centering::node : Centering::cell;
    const bool is_radial = grid.dimensions < 3 && choice("cartesian", 4) == 0;
    if (is_radial) grid.coordinates = Coordinates::axisymmetric;
    const Names names = is_radial ? Names{"r", "z"} : Names{"x", "y", "z"};
    const Index cells = grid.dimensions == 3 ? 4 : 7;
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      const double bend = 0.3 * choice("stretched", 2);
      grid.axes[axis] = Axis(names[axis], cells, centering, [=](Index i) {
        const double s = static_cast<double>(i) / static_cast<double>(cells);
        return s + bend * s * (1 - s);
      });
      if (axis > 0 && choice("bounded", 4) == 0) grid.axes[axis].make_periodic();
    }
  }

  Rule draw_rule() {
    const auto type = static_cast<RuleType>(choice("side", 4));
    if (type == RuleType::flux) {
      return {type, formula({"0.3", "1 - U^4/9", "0.2*(V - U)", "0.1*U*V"})};
    }
    return {type, formula({"0.9", "1 + Y/3"}),
            type == RuleType::robin ? formula({"2"}) : Formula{}};
  }

  Rules draw_rules() {
    Rules rules{draw_rule()};
    if (grid.dimensions == 1 || draw(4) > 0) return rules;
    rules[0].where = formula({"X + Y < 0.45", "X + Y > 1.45"});
    rules.push_back(draw_rule());
    return rules;
  }

  Terms draw_terms(Terms row) {
    description += '\n';
    row.field = fields_[field_];
    row.diffusivity.fill(
        formula({"1", "1 + X", "1 + U^2", "exp(U*V/3)", "if(X < 0.4, U, 3*V)", "1 + abs(U - 1.2)",
                 has_derivatives ? "1 + U_X^2/9" : "sqrt(U)"}));
    if (row.face_mean == FaceMean::integral && draw(4) == 0) {
      row.diffusivity.fill(formula({"if(U < 1.23, 2, 0.5)", "V*if(U < 1.1 || U > 1.3, 1, 0.1)"}));
    }
    row.source = has_derivatives
                     ? formula({"U*U_X", "V_X - U", "sin(U_Y)*V", "V_X*U_Y"})
                     : formula({"0", "V - U", "-9*U*V^2", "exp(U - V/2)*X", "if(X < 0.5, U, V^2)"});
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      row.velocity[axis] = formula({"0", "0", "3 - 9*X"});
      if (!is_steady_)
        row.flux[axis] = formula({"0", "0", "0", "2*U", "3*U^2", "U*V", "U^1.5 + V"});
    }
    for (int side = 0; side < 2 * grid.dimensions; ++side) row.sides[side] = draw_rules();
    if (row.region) row.region_rules = draw_rules();
    if (is_steady_) return row;
    row.fields = fields_;
    row.capacity = formula(
        {"1", "2 + X", "1 + U^2", "1 + V^2", "1 + U*V + t", "1 + 9*exp(-((U - 1.2 - X/9)/0.1)^2)"});
    return row;
  }

  std::uint64_t state_;
  bool is_steady_;
  Names fields_;
  std::size_t field_ = 0;
};

/// `text` may use n, the field's number.
Vectors sampled(const SemiDiscrete& system, const std::string& text) {
  Vectors vectors = system.make_vectors();
  const Metric metric(system.block());
  Probe probe(metric.grid(), {parse_formula(text)}, {"n"});
  for (std::size_t n = 0; n < vectors.size(); ++n) {
    for_each_point(system.block().box(), [&](const Index3& p) {
      vectors[n][p] = probe.evaluate(metric.place(p), 0, {static_cast<double>(n)});
    });
    system.discretization(n).clear_fixed(vectors[n]);
  }
  return vectors;
}

const std::string state = "1.2 + (noise(1) + n*noise(2))/(5 + 5*n)";
const std::string direction = "noise(3) + n*noise(4)";

/// −∂F/∂u·x, by central differences.
template <class Residual>
Vectors differences(const SemiDiscrete& system, const Vectors& u, const Vectors& x,
                    Residual&& residual) {
  constexpr double offset = 1e-6;
  Vectors product = system.make_vectors();
  Vectors moved = system.make_vectors();
  Vectors f = system.make_vectors();
  for (const double sign : {-1.0, 1.0}) {
    copy_vectors(u, moved);
    add_vectors(moved, sign * offset, x);
    residual(moved, f);
    add_vectors(product, -sign / (2 * offset), f);
  }
  return product;
}

/// Over the whole storage, so that a value in a row that is no unknown counts too.
double mismatch(const Block& block, Field& product, const Field& wanted) {
  add_scaled(product, -1, wanted);
  return norm(block, product) / norm(block, wanted);
}

TEST(Jacobian, OfSteadyProblemsMatchesDifferences) {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const RandomProblem problem(seed, true);
    const Block block(problem.grid, {1, 1, 1}, Communicator(MPI_COMM_SELF));
    const SemiDiscrete system(block, problem.terms);
    Discretization& rows = system.discretization(0);
    const Vectors u = sampled(system, state);
    const Vectors x = sampled(system, direction);
    const Vectors wanted = differences(
        system, u, x, [&](const Vectors& at, Vectors& r) { rows.residual(0, at[0], r[0]); });
    Field product(rows.layout());
    apply(rows.stencil(0, u.data(), Linearization::newton), x[0], product);
    EXPECT_LT(mismatch(block, product, wanted[0]), 1e-6) << seed << ": " << problem.description;
  }
}

TEST(Jacobian, OfImplicitStepsMatchesDifferences) {
  for (std::uint64_t seed = 1000; seed < 1250; ++seed) {
    const RandomProblem problem(seed, false);
    SCOPED_TRACE(fmt::format("{}: {}", seed, problem.description));
    const Block block(problem.grid, {1, 1, 1}, Communicator(MPI_COMM_SELF));
    SemiDiscrete system(block, problem.terms, static_cast<CapacityForm>(seed % 2));
    const Vectors base = sampled(system, "1");
    const Vectors u = sampled(system, state);
    const Vectors x = sampled(system, direction);
    system.set_origin(0, base);
    CoupledStep step(system, Linearization::newton);
    step.begin(0.02, 0.02, base);
    const auto residual = [&](const Vectors& at, Vectors& f) { step.residual(at, f); };
    Vectors f = system.make_vectors();
    Vectors product = system.make_vectors();
    step.residual(u, f);
    step.linearize(u, f);
    step.multiply(x, product);
    const Vectors wanted = differences(system, u, x, residual);
    for (std::size_t n = 0; n < u.size(); ++n) {
      EXPECT_LT(mismatch(block, product[n], wanted[n]), 1e-5) << "row " << n;
      // A stencil cannot hold all of the derivatives' reach; the product above then has it.
      if (problem.has_derivatives) continue;
      Vectors own = system.make_vectors();
      own[n].copy_from(x[n]);
      apply(*step.own(n), x[n], product[n]);
      EXPECT_LT(mismatch(block, product[n], differences(system, u, own, residual)[n]), 1e-6)
          << "own part of row " << n;
    }
  }
}

}  // namespace
}  // namespace courant::test::jacobian_test
