#include "linear/line_solver.hpp"

#include <gtest/gtest.h>

#include "base/numbers.hpp"
#include "linear/stencils.hpp"
#include "support/ranks.hpp"

namespace courant::test {
namespace {

constexpr double weight = 3;
constexpr std::array<Varies, 4> variations{
    {{false, false, false}, {true, false, false}, {false, true, true}, {true, true, true}}};

/// What a LineSolver with `weight` and the reaction for its diagonal should make of `noisy_vector`.
Field dense_solution(const Grid& grid, const Varies& varies, int axis) {
  const Block block = whole_block(grid);
  Stencil a = noisy_stencil(block, varies);
  for (int other = 0; other < 3; ++other) {
    for (Coefficient* coupling : {&a.lower[other], &a.upper[other]}) {
      for_each_point(coupling->stored(), [&](const Index3& point) {
        (*coupling)[point] *= other == axis ? weight : 0;
      });
    }
  }
  Field x = noisy_vector(a);
  for_each_point(a.unknowns.with(axis, 0, 1), [&](const Index3& p) {
    const Box line = Box{p, {p[0] + 1, p[1] + 1, p[2] + 1}}.with(axis, a.unknowns.begin[axis],
                                                                 a.unknowns.end[axis]);
    solve_dense(dense_matrix(a, line), line, x);
  });
  return x;
}

void expect_dense_solution(const Block& block, const Varies& varies, int axis) {
  const Stencil a = noisy_stencil(block, varies);
  Field x = noisy_vector(a);
  LineSolver(a, axis, weight, a.reaction).solve(x);
  SCOPED_TRACE(
      testing::PrintToString(std::tuple(block.grid().points(), block.ranks(), varies, axis)));
  EXPECT_LT(distance(block, x, dense_solution(block.grid(), varies, axis)), 1e-13);
  EXPECT_TRUE(is_zero_outside_unknowns(a, x));
}

TEST(LineSolver, MatchesDenseSolves) {
  const std::vector<std::vector<Index>> shapes{{1},     {2},       {37},      {1, 2},     {16, 17},
                                               {2, 20}, {2, 1, 3}, {8, 8, 2}, {19, 11, 5}};
  for (const auto& cells : shapes) {
    for (const Centering centering : {Centering::cell, Centering::node}) {
      for (const bool periodic : {false, true}) {
        const Block block =
            whole_block(unit_grid(cells, centering, {periodic, periodic, periodic}));
        for (const Varies& varies : variations) {
          for (int axis = 0; axis < block.dimensions(); ++axis) {
            expect_dense_solution(block, varies, axis);
          }
        }
      }
    }
  }
}

TEST(LineSolver, IgnoresCoefficientsOutsideTheUnknowns) {
  const Block block = whole_block(unit_grid({11, 12}, Centering::node));
  const Varies all{true, true, true};
  Stencil a = noisy_stencil(block, all);
  for (int axis = 0; axis < 2; ++axis) {
    for_each_point(block.box(), [&](const Index3& point) {
      if (a.unknowns.contains(point)) return;
      a.lower[axis][point] = a.upper[axis][point] = infinity;
    });
    Field x = noisy_vector(a);
    LineSolver(a, axis, weight, a.reaction).solve(x);
    EXPECT_LT(distance(block, x, dense_solution(block.grid(), all, axis)), 1e-13);
  }
}

// Seven ranks leave blocks of one point, and so some with nothing but Dirichlet nodes.
TEST(LineSolverOnRanks, MatchesDenseSolves) {
  for (int ranks = 2; ranks <= 7; ++ranks) {
    on_ranks(ranks, [&](const Communicator& group) {
      for (const Periodic& periodic : {Periodic{true, false, true}, Periodic{false, true, false}}) {
        const Grid grid = unit_grid({7, 17, 6}, Centering::node, periodic);
        for (const RankGrid& split : arrangements(grid, ranks)) {
          const Block block(grid, split, group);
          for (int axis = 0; axis < 3; ++axis) {
            expect_dense_solution(block, variations.front(), axis);
            expect_dense_solution(block, variations.back(), axis);
          }
        }
      }
    });
  }
}

TEST(LineSolverOnRanks, SolvesMoreLinesThanOneMessageHolds) {
  on_ranks(3, [](const Communicator& group) {
    const Block block(unit_grid({70, 130, 4}, Centering::cell), {1, 1, 3}, group);
    expect_dense_solution(block, variations.back(), 2);
  });
}

TEST(LineSolverOnRanks, FindsASolutionOfASingularLine) {
  for (const int ranks : {1, 2, 5}) {
    on_ranks(ranks, [&](const Communicator& group) {
      for (const bool periodic : {false, true}) {
        const Block block(unit_grid({23}, Centering::cell, {periodic}), {ranks, 1, 1}, group);
        const Stencil a = insulated_laplacian(block);
        Field b = a.make_vector();
        Field x = a.make_vector();
        Field r = a.make_vector();
        apply(a, noisy_vector(a), b);
        x.copy_from(b);
        LineSolver(a, 0, 1, diagonal_across(a, 0)).solve(x);
        residual(a, b, x, r);
        EXPECT_LT(norm(block, r), 1e-12 * norm(block, b));
      }
    });
  }
}

}  // namespace
}  // namespace courant::test
