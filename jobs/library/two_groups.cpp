// Splits the ranks into two groups, which step the same case at once on grids of different sizes.
// Usage: mpirun -n 4 two_groups CASE.toml FIELD

#include <mpi.h>

#include <cmath>
#include <courant/courant.hpp>
#include <cstdio>
#include <string>

namespace {

void solve(const char* file, const char* field, int cells, MPI_Comm group) {
  courant::api::Case source = courant::api::load_case(file, group);
  source.set = {"grid.cells=" + std::to_string(cells)};

  courant::api::Solver solver(source, group);
  while (!solver.finished()) solver.step();

  double largest = -HUGE_VAL;
  for (const double value : solver.field(field)) largest = std::fmax(largest, value);
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, group);
  int rank = 0;
  MPI_Comm_rank(group, &rank);
  if (rank == 0) {
    std::printf("%d cells: t = %g after %ld steps, max %s = %.6f\n", cells, solver.time(),
                static_cast<long>(solver.steps()), field, largest);
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) {
    std::fputs("Usage: two_groups CASE.toml FIELD\n", stderr);
    return 2;
  }
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm group = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &group);

  int status = 0;
  try {
    solve(argv[1], argv[2], rank % 2 == 0 ? 64 : 32, group);
  } catch (const courant::api::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    status = static_cast<int>(error.status());
  }
  MPI_Comm_free(&group);
  MPI_Finalize();
  return status;
}
