#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "courant/courant.hpp"
#include "support/ranks.hpp"

namespace courant::test::api_test {

using api::Solver;
using api::Status;
using std::numbers::pi;
using testing::HasSubstr;

/// Upwind differences at a Courant number of 1 move it exactly.
constexpr const char* moving_sine = R"toml(
  grid = { x = [0, 1], cells = [32] }
  equation = { type = "advection", velocity = [1] }
  scheme.name = "upwind"
  initial.u = "sin(2*pi*x)"
  boundary.all = "periodic"
  time = { end = 0.25, dt = 0.03125 }
)toml";

/// Five-point differences are exact for it.
constexpr const char* saddle = R"toml(
  grid = { x = [0, 1], y = [0, 2], cells = [12, 16] }
  equation.type = "elliptic"
  boundary.all = "x^2 - y^2"
  solver = { tolerance = 1e-12, petsc = "-ksp_type gmres" }
)toml";

template <class Work>
void expect_error(Status status, const std::string& words, const Work& work) {
  try {
    work();
    ADD_FAILURE() << "no error about " << words;
  } catch (const api::Error& error) {
    EXPECT_EQ(error.status(), status);
    EXPECT_THAT(error.what(), HasSubstr(words));
  }
}

template <class Exact>
void expect_field(const Solver& solver, const Exact& exact) {
  const std::vector<double> values = solver.field("u");
  const auto positions = solver.positions();
  const auto count = solver.part().count;
  ASSERT_EQ(values.size(), count[0] * count[1] * count[2]);
  ASSERT_EQ(values.size(), positions.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    EXPECT_NEAR(values[i], exact(positions[i][0], positions[i][1]), 1e-9);
  }
}

TEST(ApiOnRanks, StepsACaseInTime) {
  on_ranks(2, [](const Communicator& group) {
    Solver solver({moving_sine}, group.handle());
    EXPECT_THAT(solver.field_names(), testing::ElementsAre("u"));
    EXPECT_EQ(solver.part().points[0], 32);
    EXPECT_EQ(solver.part().offset[0], 16 * group.rank());
    solver.step();
    EXPECT_EQ(solver.time(), 1.0 / 32);
    solver.finish();
    EXPECT_EQ(solver.steps(), 8);
    expect_field(solver, [](double x, double /*y*/) { return std::sin(2 * pi * (x - 0.25)); });
    expect_error(Status::bad_input, "finished", [&] { solver.step(); });
  });
}

TEST(ApiOnRanks, SolvesWithPetscOnOneGroupAndThenOnALargerOne) {
  for (const int ranks : {2, 3}) {
    on_ranks(ranks, [](const Communicator& group) {
      Solver solver({saddle}, group.handle());
      expect_error(Status::bad_input, "until it is solved", [&] { solver.field("u"); });
      solver.finish();
      expect_field(solver, [](double x, double y) { return x * x - y * y; });
    });
  }
}

TEST(Api, GivesPositionsOnAMappedGrid) {
  const Solver solver({R"toml(
    grid = { mapping = ["2*xi + eta", "eta"], cells = [8, 8] }
    equation.type = "euler"
    initial = { rho = 1, p = 1 }
    boundary.all = "wall"
    time.end = 1
  )toml"},
                      MPI_COMM_SELF);
  EXPECT_THAT(solver.positions().at(1), testing::ElementsAre(7.0 / 16, 1.0 / 16, 0));
}

TEST(Api, RunsIntoAFolderAndKeepsItsResults) {
  api::RunOptions options{.directory = "api_test.out", .quiet = true};
  std::filesystem::remove_all(options.directory);
  const auto run = [&] { return api::run({moving_sine}, MPI_COMM_SELF, options); };
  EXPECT_EQ(run(), Status::finished);
  EXPECT_TRUE(std::filesystem::exists(options.directory / "final.h5"));
  expect_error(Status::bad_input, "api_test.out", run);
  options.earlier = api::Earlier::replace;
  EXPECT_EQ(run(), Status::finished);
  std::filesystem::remove_all(options.directory);
}

TEST(Api, ReportsFailuresWithTheirStatus) {
  expect_error(Status::bad_input, "absent.toml",
               [] { api::load_case("absent.toml", MPI_COMM_SELF); });
  expect_error(Status::bad_input, "MPI_COMM_NULL", [] { return Solver({saddle}, MPI_COMM_NULL); });
  expect_error(Status::bad_input, "grid",
               [] { return Solver({.text = saddle, .unset = {"grid.cells"}}, MPI_COMM_SELF); });

  Solver solver({.text = moving_sine, .set = {"equation.source=sqrt(0.1 - t)"}}, MPI_COMM_SELF);
  expect_error(Status::bad_input, "unknown field", [&] { solver.field("rho"); });
  expect_error(Status::numerical_failure, "step", [&] { solver.finish(); });
  expect_error(Status::bad_input, "earlier step failed", [&] { solver.step(); });
}

}  // namespace courant::test::api_test
