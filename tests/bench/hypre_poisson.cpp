// The peer of the elliptic solver: shift·u − div(K grad u) = 1 on the nodes of the unit square or
// cube, with u = 0 on its sides, by hypre's conjugate gradients and PFMG on one rank. Prints JSON.
#include <HYPRE_struct_ls.h>
#include <fmt/format.h>
#include <sys/resource.h>

#include <array>
#include <cstdlib>
#include <string_view>
#include <vector>

#include "base/timer.hpp"

namespace courant {
namespace {

using Node = std::array<HYPRE_Int, 3>;

constexpr double tolerance = 1e-10;

struct Problem {
  /// The unknowns are nodes 1 to `cells` − 1, which is how PFMG coarsens best.
  Node last() const { return {cells - 1, cells - 1, dimensions == 3 ? cells - 1 : 1}; }

  /// K/h² half a cell from `node`; the smooth K is 1 + x² + y² + z².
  double coupling(const Node& node, int axis, double side) const {
    double value = 1.0 * cells * cells;
    for (int along = 0; is_smooth && along < dimensions; ++along) {
      const double position = node[along] + (along == axis ? side / 2 : 0);
      value += position * position;
    }
    return value;
  }

  int dimensions;
  int cells;
  bool is_smooth;
  double shift;  ///< 1/(θΔt) in an implicit step
};

/// Calls `visit(first, last)` for each row of unknowns.
template <class Visit>
void for_each_row(const Problem& problem, Visit&& visit) {
  const Node last = problem.last();
  for (int k = 1; k <= last[2]; ++k) {
    for (int j = 1; j <= last[1]; ++j) visit(Node{1, j, k}, Node{last[0], j, k});
  }
}

HYPRE_StructGrid make_grid(const Problem& problem) {
  HYPRE_StructGrid grid = nullptr;
  HYPRE_StructGridCreate(MPI_COMM_WORLD, problem.dimensions, &grid);
  HYPRE_StructGridSetExtents(grid, Node{1, 1, 1}.data(), problem.last().data());
  HYPRE_StructGridAssemble(grid);
  return grid;
}

/// The centre, then the neighbour below along each axis; symmetry gives those above.
HYPRE_StructStencil make_stencil(int dimensions) {
  HYPRE_StructStencil stencil = nullptr;
  HYPRE_StructStencilCreate(dimensions, 1 + dimensions, &stencil);
  for (int entry = 0; entry <= dimensions; ++entry) {
    Node offset{};
    if (entry > 0) offset[entry - 1] = -1;
    HYPRE_StructStencilSetElement(stencil, entry, offset.data());
  }
  return stencil;
}

void set_constant_entries(const Problem& problem, HYPRE_StructMatrix matrix) {
  const int count = 1 + problem.dimensions;
  const double coupling = problem.coupling({}, 0, 0);
  std::array<HYPRE_Int, 4> entries{0, 1, 2, 3};
  std::array values{problem.shift + 2 * problem.dimensions * coupling, -coupling, -coupling,
                    -coupling};
  HYPRE_StructMatrixSetConstantEntries(matrix, count, entries.data());
  HYPRE_StructMatrixInitialize(matrix);
  HYPRE_StructMatrixSetConstantValues(matrix, count, entries.data(), values.data());
}

void set_varying_entries(const Problem& problem, HYPRE_StructMatrix matrix) {
  const int count = 1 + problem.dimensions;
  std::array<HYPRE_Int, 4> entries{0, 1, 2, 3};
  std::vector<double> values;
  HYPRE_StructMatrixInitialize(matrix);
  for_each_row(problem, [&](Node first, Node last) {
    values.clear();
    for (Node node = first; node[0] <= last[0]; ++node[0]) {
      std::array<double, 4> row{problem.shift};
      for (int axis = 0; axis < problem.dimensions; ++axis) {
        const double below = problem.coupling(node, axis, -1);
        row[0] += below + problem.coupling(node, axis, 1);
        row[1 + axis] = node[axis] > 1 ? -below : 0;
      }
      for (int entry = 0; entry < count; ++entry) values.push_back(row[entry]);
    }
    HYPRE_StructMatrixSetBoxValues(matrix, first.data(), last.data(), count, entries.data(),
                                   values.data());
  });
}

HYPRE_StructMatrix make_matrix(const Problem& problem, HYPRE_StructGrid grid) {
  HYPRE_StructMatrix matrix = nullptr;
  HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid, make_stencil(problem.dimensions), &matrix);
  HYPRE_StructMatrixSetSymmetric(matrix, 1);
  if (problem.is_smooth) {
    set_varying_entries(problem, matrix);
  } else {
    set_constant_entries(problem, matrix);
  }
  HYPRE_StructMatrixAssemble(matrix);
  return matrix;
}

HYPRE_StructVector make_vector(HYPRE_StructGrid grid, double value) {
  HYPRE_StructVector vector = nullptr;
  HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, &vector);
  HYPRE_StructVectorInitialize(vector);
  HYPRE_StructVectorSetConstantValues(vector, value);
  HYPRE_StructVectorAssemble(vector);
  return vector;
}

/// More sweeps, or smoothing on every level, take fewer iterations but more time.
HYPRE_StructSolver make_solver() {
  constexpr int symmetric_red_black = 2;
  constexpr int non_galerkin = 1;
  HYPRE_StructSolver cycle = nullptr;
  HYPRE_StructPFMGCreate(MPI_COMM_WORLD, &cycle);
  HYPRE_StructPFMGSetMaxIter(cycle, 1);
  HYPRE_StructPFMGSetTol(cycle, 0);
  HYPRE_StructPFMGSetZeroGuess(cycle);
  HYPRE_StructPFMGSetRelaxType(cycle, symmetric_red_black);
  HYPRE_StructPFMGSetRAPType(cycle, non_galerkin);
  HYPRE_StructPFMGSetNumPreRelax(cycle, 1);
  HYPRE_StructPFMGSetNumPostRelax(cycle, 1);
  HYPRE_StructPFMGSetSkipRelax(cycle, 1);

  HYPRE_StructSolver solver = nullptr;
  HYPRE_StructPCGCreate(MPI_COMM_WORLD, &solver);
  HYPRE_StructPCGSetTol(solver, tolerance);
  HYPRE_StructPCGSetTwoNorm(solver, 1);
  HYPRE_StructPCGSetMaxIter(solver, 100);
  HYPRE_StructPCGSetPrecond(solver, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup, cycle);
  return solver;
}

double peak_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

/// Whether it converged. hypre's objects last until the program ends.
bool solve_and_report(const Problem& problem) {
  const Stopwatch watch;
  HYPRE_StructGrid grid = make_grid(problem);
  HYPRE_StructMatrix matrix = make_matrix(problem, grid);
  HYPRE_StructVector b = make_vector(grid, 1);
  HYPRE_StructVector x = make_vector(grid, 0);
  HYPRE_StructSolver solver = make_solver();
  HYPRE_StructPCGSetup(solver, matrix, b, x);
  const double setup = watch.seconds();
  HYPRE_StructPCGSolve(solver, matrix, b, x);
  const double solve = watch.seconds() - setup;

  HYPRE_Int iterations = 0;
  double residual = 0;
  double centre = 0;
  const int middle = problem.cells / 2;
  HYPRE_StructPCGGetNumIterations(solver, &iterations);
  HYPRE_StructPCGGetFinalRelativeResidualNorm(solver, &residual);
  HYPRE_StructVectorGetValues(x, Node{middle, middle, middle}.data(), &centre);
  fmt::print(R"({{"timings": {{"setup": {}, "solve": {}}}, "peak_memory_bytes": {}, )"
             R"("solver": {{"iterations": {}, "residual": {}}}, "centre": {}}})"
             "\n",
             setup, solve, peak_bytes(), iterations, residual, centre);
  return HYPRE_GetError() == 0 && residual <= tolerance;
}

}  // namespace
}  // namespace courant

int main(int argc, char** argv) {
  const std::vector<std::string_view> words(argv + 1, argv + argc);
  const bool is_valid = (words.size() == 3 || words.size() == 4) &&
                        (words[0] == "2" || words[0] == "3") && std::atoi(argv[2]) >= 2 &&
                        (words[2] == "constant" || words[2] == "smooth");
  if (!is_valid) {
    fmt::print(stderr, "usage: bench_hypre_poisson 2|3 CELLS constant|smooth [SHIFT]\n");
    return 2;
  }
  const double shift = words.size() == 4 ? std::atof(argv[4]) : 0;
  MPI_Init(&argc, &argv);
  HYPRE_Init();
  const bool converged = courant::solve_and_report(
      {std::atoi(argv[1]), std::atoi(argv[2]), words[2] == "smooth", shift});
  HYPRE_Finalize();
  MPI_Finalize();
  return converged ? 0 : 1;
}
