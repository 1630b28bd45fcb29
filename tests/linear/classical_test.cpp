#include "linear/classical/classical.hpp"

#include <gtest/gtest.h>

#include <numbers>

#include "linear/stencils.hpp"
#include "support/ranks.hpp"

namespace courant::test {
namespace {

using enum Method;
using std::numbers::pi;

constexpr std::array methods{jacobi,      gauss_seidel,      sor,      ssor,
                             line_jacobi, line_gauss_seidel, line_sor, adi};

SolverSettings settings_for(Method method, Index iterations = 20'000,
                            std::optional<double> omega = {}, int shifts = 0) {
  SolverSettings settings;
  settings.method = method;
  settings.max_iterations = iterations;
  settings.omega = omega;
  settings.parameters = shifts;
  return settings;
}

Block square(Index cells) { return whole_block(unit_grid({cells, cells}, Centering::node)); }

SolveReport solve_from_zero(const Stencil& a, const Field& b, const SolverSettings& settings) {
  Field x = a.make_vector();
  return make_classical_solver(a, settings)->solve(b, x, 1e-10);
}

/// Where all the iterations allowed lead from zero.
Field iterate(const Stencil& a, const SolverSettings& settings) {
  Field x = a.make_vector();
  make_classical_solver(a, settings)->solve(noisy_vector(a), x, 0);
  return x;
}

/// The transpose of the matrix that those iterations apply to an error.
Dense error_propagator(const Stencil& a, const SolverSettings& settings) {
  const auto solver = make_classical_solver(a, settings);
  const Field offset = iterate(a, settings);
  const Field b = noisy_vector(a);
  Dense matrix;
  for_each_point(a.unknowns, [&](const Index3& start) {
    Field x = a.make_vector();
    x[start] = 1;
    solver->solve(b, x, 0);
    std::vector<double>& row = matrix.emplace_back();
    for_each_point(a.unknowns, [&](const Index3& p) { row.push_back(x[p] - offset[p]); });
  });
  return matrix;
}

/// The limit of |Gⁿ|^(1/n), by squaring: unlike the power method, it copes with a Jordan block.
double spectral_radius(Dense matrix) {
  const std::size_t size = matrix.size();
  double radius = 1;
  for (int squarings = 0; squarings < 26; ++squarings) {
    Dense square(size, std::vector<double>(size));
    double largest = 0;
    for (std::size_t r = 0; r < size; ++r) {
      for (std::size_t k = 0; k < size; ++k) {
        for (std::size_t c = 0; c < size; ++c) square[r][c] += matrix[r][k] * matrix[k][c];
      }
      for (const double value : square[r]) largest = std::max(largest, std::abs(value));
    }
    for (std::vector<double>& row : square) {
      for (double& value : row) value /= largest;
    }
    radius *= std::pow(largest, std::ldexp(0.5, -squarings));
    matrix = std::move(square);
  }
  return radius;
}

double radius_on_square(Index cells, const SolverSettings& settings) {
  const Block block = square(cells);
  return spectral_radius(error_propagator(laplacian(block), settings));
}

double best_sor_omega(Index cells) { return 2 / (1 + std::sin(pi / static_cast<double>(cells))); }

double young_ssor_omega(Index cells) {
  return 2 / (1 + 2 * std::sin(pi / static_cast<double>(2 * cells)));
}

TEST(Classical, RatesAreThoseOfYoungsTheory) {
  const double point = std::cos(pi / 8);
  const double line = point / (2 - point);
  const double line_omega = 2 / (1 + std::sqrt(1 - line * line));
  EXPECT_NEAR(radius_on_square(8, settings_for(jacobi, 1)), point, 1e-6);
  EXPECT_NEAR(radius_on_square(8, settings_for(jacobi, 1, 0.5)), (1 + point) / 2, 1e-6);
  EXPECT_NEAR(radius_on_square(8, settings_for(gauss_seidel, 1)), point * point, 1e-6);
  EXPECT_NEAR(radius_on_square(8, settings_for(line_jacobi, 1)), line, 1e-6);
  EXPECT_NEAR(radius_on_square(8, settings_for(line_gauss_seidel, 1)), line * line, 1e-6);
  EXPECT_NEAR(radius_on_square(8, settings_for(line_sor, 1, line_omega)), line_omega - 1, 1e-6);
}

TEST(Classical, SorSsorAndAdiHaveTheirSpectralRadii) {
  for (const auto& [cells, of_sor, of_ssor, of_four_shifts] :
       {std::tuple{8, 0.446463, 0.583619, 0.005366}, {16, 0.673514, 0.770858, 0.029206}}) {
    EXPECT_NEAR(radius_on_square(cells, settings_for(sor, 1, best_sor_omega(cells))), of_sor, 1e-6);
    EXPECT_NEAR(radius_on_square(cells, settings_for(ssor, 1, young_ssor_omega(cells))), of_ssor,
                1e-6);
    EXPECT_NEAR(radius_on_square(cells, settings_for(adi, 1, {}, 1)), of_sor, 1e-6);
    EXPECT_NEAR(radius_on_square(cells, settings_for(adi, 4, {}, 4)), of_four_shifts, 1e-6);
  }
}

TEST(Classical, EstimatedOmegaIsNearlyAsGoodAsTheBest) {
  for (const Index cells : {16, 40, 96}) {
    const Block block = square(cells);
    const Stencil a = laplacian(block);
    const Field b = noisy_vector(a);
    const double line = std::cos(pi / static_cast<double>(cells));
    const double line_omega = 2 / (1 + std::sqrt(1 - std::pow(line / (2 - line), 2)));
    for (const auto& [method, omega] : {std::pair{sor, best_sor_omega(cells)},
                                        {ssor, young_ssor_omega(cells)},
                                        {line_sor, line_omega}}) {
      const SolveReport estimated = solve_from_zero(a, b, settings_for(method));
      const SolveReport best = solve_from_zero(a, b, settings_for(method, 20'000, omega));
      EXPECT_TRUE(estimated.converged);
      EXPECT_LE(2 * estimated.iterations, 3 * best.iterations) << cells;
    }
  }
}

TEST(Classical, EstimatedOmegaIsNotMisledByConvection) {
  const Block block = square(64);
  Stencil a = laplacian(block);
  a.is_symmetric = false;
  for (int axis = 0; axis < 2; ++axis) a.upper[axis][{}] *= 10;
  const Field b = noisy_vector(a);
  const Index unrelaxed = solve_from_zero(a, b, settings_for(gauss_seidel)).iterations;
  for (const Method method : {sor, ssor, line_sor}) {
    const SolveReport report = solve_from_zero(a, b, settings_for(method));
    EXPECT_TRUE(report.converged);
    EXPECT_LE(report.iterations, unrelaxed);
  }
}

TEST(Classical, EstimatedOmegaRetreatsInAVortex) {
  const Block block = square(64);
  Stencil a = laplacian(block);
  a.is_symmetric = false;
  for (int axis = 0; axis < 2; ++axis) {
    a.lower[axis] = Coefficient(block.count(), {true, true, false});
    a.upper[axis] = Coefficient(block.count(), {true, true, false});
    for_each_point(block.box(), [&](const Index3& point) {
      const double drift = static_cast<double>(axis == 0 ? 32 - point[1] : point[0] - 32) / 80;
      a.lower[axis][point] = 1 + drift;
      a.upper[axis][point] = 1 - drift;
    });
  }
  const Field b = noisy_vector(a);
  EXPECT_FALSE(solve_from_zero(a, b, settings_for(sor, 20'000, best_sor_omega(64))).converged);
  for (const Method method : {sor, ssor, line_sor}) {
    EXPECT_TRUE(solve_from_zero(a, b, settings_for(method, 4000)).converged)
        << static_cast<int>(method);
  }
}

TEST(Classical, EstimatesSurviveAJumpInDiffusivity) {
  const Block block = square(16);
  Stencil a = laplacian(block);
  for (int number = 0; number < 4; ++number) {
    const Side side = Side::numbered(number);
    Coefficient coupling(block.count(), {true, true, false});
    for_each_point(coupling.stored(), [&](const Index3& point) {
      Index3 face{2 * point[0], 2 * point[1], 0};
      face[side.axis] += side.is_upper ? 1 : -1;
      coupling[point] = std::hypot(face[0] - 13, face[1] - 16) < 8 ? 100 : 1;
    });
    (side.is_upper ? a.upper : a.lower)[side.axis] = std::move(coupling);
  }
  const Field b = noisy_vector(a);
  const Index unrelaxed = solve_from_zero(a, b, settings_for(gauss_seidel, 100'000)).iterations;
  for (const Method method : {sor, ssor, line_sor, adi}) {
    EXPECT_LT(solve_from_zero(a, b, settings_for(method, unrelaxed)).iterations, unrelaxed);
  }
}

TEST(Classical, OmegaNearTwoStillReachesRounding) {
  const Block block = square(12);
  const Stencil a = laplacian(block);
  for (const Method method : {sor, line_sor}) {
    Field x = a.make_vector();
    const auto solver = make_classical_solver(a, settings_for(method, 20'000, 1.995));
    EXPECT_TRUE(solver->solve(noisy_vector(a), x, 1e-30).converged);
  }
}

TEST(Classical, ReachesTheDenseSolution) {
  for (const Grid& grid : {unit_grid({12}, Centering::cell, {true}),
                           unit_grid({9, 10}, Centering::node, {false, true}),
                           unit_grid({2, 1}, Centering::cell, {true, true}),
                           unit_grid({5, 4, 6}, Centering::node, {true, false, true})}) {
    const Block block = whole_block(grid);
    const Stencil a = noisy_stencil(block, {true, true, true});
    Field exact = noisy_vector(a);
    solve_dense(dense_matrix(a, a.unknowns), a.unknowns, exact);
    for (const Method method : methods) {
      if (method == adi && grid.dimensions != 2) continue;
      const auto solver = make_classical_solver(a, settings_for(method));
      Field x = a.make_vector();
      EXPECT_TRUE(solver->solve(noisy_vector(a), x, 1e-12).converged) << solver->description();
      EXPECT_LT(distance(block, x, exact), 1e-10) << solver->description();
      EXPECT_TRUE(is_zero_outside_unknowns(a, x));
    }
  }
}

TEST(Classical, SolvesCompatibleSingularProblems) {
  for (const Periodic& periodic : {Periodic{}, Periodic{true, false}, Periodic{true, true}}) {
    const Block block = whole_block(unit_grid({16, 12}, Centering::cell, periodic));
    const Stencil a = insulated_laplacian(block);
    Field b = a.make_vector();
    apply(a, noisy_vector(a), b);
    for (const Method method : methods) {
      EXPECT_LE(solve_from_zero(a, b, settings_for(method)).residual, 1.1e-10)
          << static_cast<int>(method);
    }
  }
}

TEST(Classical, StopsAtRoundingOnDivergenceAndOnAZeroRightSide) {
  const Block block = square(24);
  Stencil a = laplacian(block);
  const Field b = noisy_vector(a);
  for (const Method method : methods) {
    const auto solver = make_classical_solver(a, settings_for(method));
    Field x = a.make_vector();
    EXPECT_TRUE(solver->solve(b, x, 1e-30).converged) << solver->description();
    EXPECT_EQ(solver->solve(a.make_vector(), x, 1e-10).iterations, 0);
    EXPECT_EQ(norm(block, x), 0);
  }
  a.reaction = Coefficient(-500);
  for (const Method method : methods) {
    const SolveReport report = solve_from_zero(a, b, settings_for(method));
    EXPECT_FALSE(report.converged);
    EXPECT_LT(report.iterations, 1000);
  }
}

void expect_serial_iterates(const Block& block) {
  const Block whole = whole_block(block.grid());
  const Stencil a = noisy_stencil(block, {true, true, true});
  const Stencil serial = noisy_stencil(whole, {true, true, true});
  for (const Method method : {jacobi, ssor, line_jacobi, line_sor, adi}) {
    if (method == adi && block.dimensions() != 2) continue;
    const SolverSettings settings = settings_for(method, 2, 1.2);
    const Field x = iterate(a, settings);
    EXPECT_LE(distance(block, x, iterate(serial, settings)), method < line_jacobi ? 0 : 1e-13)
        << testing::PrintToString(std::tuple(static_cast<int>(method), block.ranks()));
    EXPECT_TRUE(is_zero_outside_unknowns(a, x));
  }
}

TEST(ClassicalOnRanks, IteratesDoNotDependOnTheRanks) {
  for (const int ranks : {2, 3, 4, 6, 7}) {
    on_ranks(ranks, [&](const Communicator& group) {
      for (const Grid& grid :
           {unit_grid({7}, Centering::node, {true}), unit_grid({6, 13}, Centering::node),
            unit_grid({9, 2}, Centering::cell, {true, true}),
            unit_grid({4, 3, 7}, Centering::node, {true, false, true})}) {
        for (const RankGrid& split : arrangements(grid, ranks)) {
          expect_serial_iterates(Block(grid, split, group));
        }
      }
    });
  }
}

TEST(Classical, GaussSeidelIsForwardSubstitutionOnPeriodicAxesToo) {
  const Block block = whole_block(unit_grid({4, 2, 3}, Centering::cell, {true, true, true}));
  const Stencil a = noisy_stencil(block, {true, true, true});
  Dense lower = dense_matrix(a, a.unknowns);
  for (Index r = 0; r < std::ssize(lower); ++r)
    std::fill(lower[r].begin() + r + 1, lower[r].end(), 0);
  Field expected = noisy_vector(a);
  solve_dense(lower, a.unknowns, expected);
  EXPECT_LT(distance(block, iterate(a, settings_for(gauss_seidel, 1)), expected), 1e-14);
}

}  // namespace
}  // namespace courant::test
