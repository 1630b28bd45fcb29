#include <gmock/gmock.h>

#include <numeric>

#include "linear/multigrid/coarsening.hpp"
#include "linear/multigrid/hierarchy.hpp"
#include "linear/multigrid/row_map.hpp"
#include "linear/packages.hpp"
#include "linear/stencils.hpp"
#include "support/ranks.hpp"

namespace courant::test {
namespace {

/// −Δ with zero on the sides, on any spacing.
Stencil uneven_laplacian(const Block& block, const Field* /*state*/ = nullptr) {
  Stencil a = laplacian(block);
  a.hold.fill(1);
  for (int axis = 0; axis < block.dimensions(); ++axis) {
    const Axis& line = block.grid().axes[axis];
    for (const int step : {-1, 1}) {
      Coefficient coupling(block.count(), {axis == 0, axis == 1, axis == 2});
      for_each_point(coupling.stored(), [&](const Index3& point) {
        const Index i = block.global(point)[axis];
        const double other = line.position(i + step);
        const double reach = line.is_periodic() ? other : std::clamp(other, line.min(), line.max());
        if (reach != line.position(i))
          coupling[point] = 1 / (std::abs(reach - line.position(i)) * line.width(i));
      });
      (step < 0 ? a.lower : a.upper)[axis] = std::move(coupling);
    }
  }
  return a;
}

/// Calls `work(block, whole)` for each arrangement of `count` ranks.
template <class Work>
void on_every_arrangement(const Grid& grid, int count, Work&& work) {
  on_ranks(count, [&](const Communicator& ranks) {
    for (const RankGrid& split : arrangements(grid, count)) {
      if (fits(grid, split, 2)) work(Block(grid, split, ranks), whole_block(grid));
    }
  });
}

TEST(Coarsening, LeavesNoSliver) {
  for (Index cells = 3; cells < 600; ++cells) {
    for (Axis axis("x", cells, Centering::node, 0, 1); axis.cells() >= 3;) {
      axis = coarsened(axis);
      ASSERT_GT(axis.smallest_spacing(), 0.499 * (axis.edge(1) - axis.edge(0)) / 1.5) << cells;
      ASSERT_EQ(axis.max(), 1);
    }
  }
}

void plain_red_black(const Stencil& a, const Field& b, Field& x, int sweeps) {
  Field r = a.make_vector();
  for (int stage = 0; stage < 2 * sweeps; ++stage) {
    residual(a, b, x, r);
    for_each_point(a.unknowns, [&](const Index3& p) {
      if ((p[0] + p[1] + p[2] + stage) % 2 == 0) x[p] += 1.1 * r[p] / a.diagonal(p);
    });
  }
}

TEST(MultigridOnRanks, TheWavefrontEqualsPlainSweeps) {
  for (const Grid& grid : {unit_grid({37, 21}, Centering::cell, {true, false, false}),
                           unit_grid({600, 25, 9}, Centering::node, {false, false, true})}) {
    for (const int count : {1, 2}) {
      on_every_arrangement(grid, count, [&](const Block& block, const Block& whole) {
        const Stencil a = noisy_stencil(block, {true, true, false});
        const Stencil all = noisy_stencil(whole, {true, true, false});
        Field x = noisy_vector(a);
        Field expected = noisy_vector(all);
        relax_red_black(a, noisy_vector(a), x, 3, 1.1);
        plain_red_black(all, noisy_vector(all), expected, 3);
        EXPECT_LT(distance(block, x, expected), 1e-14);
        EXPECT_TRUE(is_zero_outside_unknowns(a, x));
      });
    }
  }
}

TEST(RowMap, EqualsTheSumOfItsEntries) {
  constexpr Index count = 21;
  std::vector<double> in(8 * count);
  std::iota(in.begin(), in.end(), 1);
  for (const Index step : {0, 1, 2, 5}) {
    std::vector<RowMap::Entry> entries{{-1000, 1000, 0}};
    std::vector<double> expected(round_up(count, lanes));
    for (Index to = 1; to < count; ++to) {
      for (Index tap = 0; tap < to % 4; ++tap) {
        entries.push_back({step * to + 2 * tap, to, static_cast<double>(to - 3 * tap)});
        expected[to] += entries.back().weight * in[entries.back().from];
      }
    }
    std::vector<double> out(expected.size(), -1);
    RowMap(count, entries).apply(in.data(), out.data());
    EXPECT_EQ(out, expected) << step;
  }
}

double weighted_dot(const Stencil& a, const Field& x, const Field& y) {
  const Coefficient volumes = point_volumes(*a.block);
  double sum = 0;
  for_each_point(a.unknowns,
                 [&](const Index3& point) { sum += volumes[point] * x[point] * y[point]; });
  return a.block->communicator().sum(sum);
}

TEST(MultigridOnRanks, RestrictionIsTheTransposeOfInterpolation) {
  use_petsc(Communicator(MPI_COMM_WORLD), "");
  for (const Centering centering : {Centering::cell, Centering::node}) {
    on_every_arrangement(unit_grid({21, 18, 19}, centering, {false, true, false}), 4,
                         [&](const Block& block, const Block& /*whole*/) {
                           const Stencil a = uneven_laplacian(block);
                           Hierarchy hierarchy(a, {uneven_laplacian, nullptr, {}},
                                               {.smoother = Smoother::red_black});
                           EXPECT_FALSE(hierarchy.levels().empty());
                           for (Hierarchy::Level& level : hierarchy.levels()) {
                             Field down = level.coarse.make_vector();
                             Field up = level.a.make_vector();
                             level.restriction.apply(noisy_vector(level.a), down);
                             level.interpolation.add(noisy_vector(level.coarse), up);
                             EXPECT_NEAR(
                                 weighted_dot(level.coarse, down, noisy_vector(level.coarse)),
                                 weighted_dot(level.a, up, noisy_vector(level.a)), 1e-13);
                             EXPECT_TRUE(is_zero_outside_unknowns(level.coarse, down));
                             EXPECT_TRUE(is_zero_outside_unknowns(level.a, up));
                           }
                         });
  }
}

struct Outcome : SolveReport {
  std::string method;
};

Outcome solve_laplacian(const Block& block, const SolverSettings& settings) {
  use_petsc(block.communicator(), settings.petsc);
  const Stencil a = uneven_laplacian(block);
  const auto solver = make_solver(a, settings, {uneven_laplacian, nullptr, {}});
  const Field b = noisy_vector(a);
  Field x = a.make_vector();
  const SolveReport report = solver->solve(b, x, 1e-10);
  EXPECT_LT(residual_norms(a, b, x).significant, 1e-10 * norm(block, b)) << solver->description();
  EXPECT_NEAR(report.residual * norm(block, b) / residual_norms(a, b, x).whole, 1, 1e-9);
  return {report, solver->description()};
}

TEST(Multigrid, TakesAtMostTwelvePlainCyclesAtAnySize) {
  for (const Centering centering : {Centering::cell, Centering::node}) {
    for (Index n = 33; n <= 257; ++n) {
      for (const std::size_t dimensions : {1, 2, 3}) {
        if (dimensions == 3 && n > 40 && n != 65 && n != 97) continue;
        const Outcome outcome =
            solve_laplacian(whole_block(unit_grid(std::vector(dimensions, n), centering)), {});
        EXPECT_LE(outcome.iterations, 12) << n << " cells in " << dimensions << "D";
        EXPECT_THAT(outcome.method, testing::StartsWith("multigrid, V(2,2)")) << n;
      }
    }
  }
}

TEST(Multigrid, EveryOptionConvergesAndSaysSo) {
  for (const Centering centering : {Centering::cell, Centering::node}) {
    const Block block = whole_block(unit_grid({64, 64}, centering));
    for (const auto& [cycle, words] : std::vector<std::pair<MultigridSettings, std::string>>{
             {{.w_cycle = true}, "W(2,2)"},
             {{.smoother = Smoother::jacobi}, "Jacobi"},
             {{.smoother = Smoother::zebra}, "zebra"},
             {{.pre = 1, .post = 3}, "V(1,3)"},
             {{.pre = 0}, "V(0,2)"},
             {{.post = 0}, "V(2,0)"},
             {{.injection = true}, "injection"}}) {
      SolverSettings settings;
      settings.multigrid = cycle;
      const Outcome outcome = solve_laplacian(block, settings);
      EXPECT_THAT(outcome.method, testing::HasSubstr(words));
      EXPECT_LE(outcome.iterations, 20) << outcome.method;
    }
  }
}

TEST(Multigrid, StartsFromZeroByAFullPassAndFromAGuessByACycle) {
  const Block block = whole_block(unit_grid({256, 256}, Centering::node));
  use_petsc(block.communicator(), "");
  const Stencil a = uneven_laplacian(block);
  Field b = a.make_vector();
  for_each_point(a.unknowns, [&](const Index3& point) { b[point] = 1; });
  const auto solver = make_solver(a, {}, {uneven_laplacian, nullptr, {}});
  const auto cycles_from = [&](double guess) {
    Field x = a.make_vector();
    add_scaled(x, guess, b);
    const SolveReport report = solver->solve(b, x, 1e-10);
    EXPECT_LE(residual_norms(a, b, x).whole, 1e-10 * norm(block, b));
    return report.iterations;
  };
  const Index from_zero = cycles_from(0);
  EXPECT_LT(from_zero, cycles_from(1e-30));
  EXPECT_EQ(from_zero, cycles_from(0));
}

/// The solution after two cycles, or one pass, on −Δu + state·u, and the fewest ranks of any level.
std::pair<Field, int> solve_with_state(const Block& block, const SolverSettings& settings) {
  int fewest = block.communicator().size();
  const auto stencil = [&](const Block& level, const Field* state) {
    fewest = std::min(fewest, level.communicator().size());
    Stencil a = uneven_laplacian(level);
    a.reaction = Coefficient(level.count(), {true, true, true});
    for_each_point(level.box(), [&](const Index3& p) { a.reaction[p] = 20 * (*state)[p]; });
    return a;
  };
  const Field state = noisy_vector(Stencil(block));
  const Stencil a = stencil(block, &state);
  Field x = a.make_vector();
  make_solver(a, settings, {stencil, &state, {}})->solve(noisy_vector(a), x, 1e-10);
  return {std::move(x), static_cast<int>(block.communicator().min(fewest))};
}

TEST(MultigridOnRanks, GatheredLevelsGiveTheCyclesOfOneRank) {
  use_petsc(Communicator(MPI_COMM_WORLD), "");
  std::array<SolverSettings, 3> cycles;
  cycles[0].max_iterations = cycles[1].max_iterations = 2;
  cycles[1].multigrid.w_cycle = true;
  cycles[2].method = Method::fmg;
  for (const auto& layout : std::vector<std::pair<Grid, RankGrid>>{
           {unit_grid({45, 43}, Centering::node), {7, 1, 1}},
           {unit_grid({48, 48}, Centering::cell, {true, false, false}), {6, 1, 1}},
           {unit_grid({32, 32, 32}, Centering::cell, {false, false, true}), {1, 2, 3}}}) {
    const Grid& grid = layout.first;
    const RankGrid& split = layout.second;
    on_ranks(split[0] * split[1] * split[2], [&](const Communicator& ranks) {
      const Block block(grid, split, ranks);
      for (const SolverSettings& settings : cycles) {
        const auto [x, fewest] = solve_with_state(block, settings);
        EXPECT_LT(fewest, ranks.size());
        EXPECT_LT(distance(block, x, solve_with_state(whole_block(grid), settings).first), 1e-13);
      }
    });
  }
}

TEST(MultigridOnRanks, TakesPetscOptionsWithOrWithoutAMatrix) {
  use_petsc(Communicator(MPI_COMM_WORLD), "");
  on_ranks(2, [](const Communicator& ranks) {
    const Block block(unit_grid({40, 32}, Centering::node), {2, 1, 1}, ranks);
    for (const char* options :
         {"-ksp_type bcgs", "-pc_mg_type full", "-ksp_type gmres -pc_mg_type kaskade",
          "-pc_type gamg", "-pc_type asm -sub_pc_type ilu -ksp_type gmres",
          petsc_has("mumps") ? "-ksp_type preonly -pc_type lu"
                             : "-ksp_type preonly -pc_type redundant",
          "-mg_levels_ksp_type chebyshev -mg_levels_pc_type jacobi", "-mg_levels_pc_type sor",
          "-mg_coarse_pc_type redundant"}) {
      SCOPED_TRACE(options);
      SolverSettings settings;
      settings.petsc = options;
      EXPECT_TRUE(solve_laplacian(block, settings).converged);
      EXPECT_THAT(unused_petsc_options(), testing::IsEmpty());
    }
  });
}

}  // namespace
}  // namespace courant::test
