#pragma once

#include <gmock/gmock.h>

#include <algorithm>

#include "support/solve.hpp"

namespace courant::test {

/// −Δu = 1 on the unit square.
inline const std::string square = R"(
  grid = { x = [0, 1], y = [0, 1], cells = 16 }
  equation = { type = "elliptic", source = 1 }
  boundary.all = 0)";

/// The same box, with the source and the sides of a solution that has no symmetry.
inline const std::string manufactured = R"x(
  grid = { x = [0, 1], y = [0, 1], cells = 16 }
  equation = { type = "elliptic", manufactured = true }
  exact.u = "2 + sin(2*x + 0.3)*cos(1.5*y - 0.2) + x*y/2"
  boundary.all = "exact")x";

inline const std::string nonlinear_source = "equation.source=3*exp(u)";

inline const Settings linear_methods{
    "multigrid",    "amg", "direct", "cg",          "jacobi",
    "gauss-seidel", "sor", "ssor",   "line-jacobi", "line-gauss-seidel",
    "line-sor",     "adi"};

inline const Settings nonlinear_methods{"solver.nonlinear=newton", "solver.nonlinear=picard",
                                        "solver.nonlinear=newton-sor",
                                        "solver.nonlinear=sor-newton"};

inline std::string cells(int count) { return fmt::format("grid.cells={}", count); }

inline std::string describe(const Settings& settings) { return join_words(settings, "and"); }

inline double largest_difference(const Solution& a, const Solution& b, double scale_of_b = 1) {
  double largest = 0;
  for_each_point(a.box(), [&](const Index3& point) {
    const double first = a.at("u", point);
    const double second = b.at("u", point) / scale_of_b;
    EXPECT_EQ(std::isnan(first), std::isnan(second));
    largest = std::max(largest, std::abs(first - second));
  });
  return largest;
}

inline std::string failure(const std::string& text, const Settings& settings) {
  return failure_of([&] { solve(text, settings); });
}

/// Matches the `failure` with this status whose message has all the `words`.
template <class... Words>
auto fails_with(int status, Words... words) {
  return testing::AllOf(testing::StartsWith(fmt::format("status {}:", status)),
                        testing::HasSubstr(words)...);
}

}  // namespace courant::test
