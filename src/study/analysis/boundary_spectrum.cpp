#include "study/analysis/boundary_spectrum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/error.hpp"
#include "input/sampler.hpp"
#include "run/planning/plan.hpp"
#include "study/analysis/frozen/freezer.hpp"
#include "study/analysis/roots.hpp"
#include "study/analysis/small_grid.hpp"
#include "study/analysis/step_matrix.hpp"
#include "study/or_null.hpp"

namespace courant {
namespace {

/// On one time level. The work goes with the cube of the unknowns on all levels.
constexpr double most_unknowns = 130;

constexpr const char* why_no_verdict =
    "the step is not linear about the initial data (a limiter, an artificial viscosity or a "
    "nonlinear equation), so no eigenvalues decide its growth";

/// The cells along each axis of a grid that is small enough, or is the smallest that has room for
/// the scheme. Those that are cut are even, for the schemes that colour their points.
Index3 affordable_cells(const Problem& problem) {
  const Grid& grid = problem.grid;
  const Index least = round_up(std::max<Index>(problem.ghosts, 4), 2);
  for (auto most = static_cast<Index>(most_unknowns);; most -= 2) {
    Index3 cells{};
    for (int d = 0; d < 3; ++d) cells[d] = std::min(grid.axes[d].cells(), most);
    const Index unknowns = cells[0] * cells[1] * cells[2] * std::ssize(problem.fields);
    if (static_cast<double>(unknowns) <= most_unknowns || most <= least) return cells;
  }
}

/// The points at which the middle row of `grid` first enters `region` and last leaves it.
std::array<Index3, 2> ends_of_region(const Grid& grid, const Formula& region) {
  Grid thin = grid;
  thin.axes[0] = thinned(grid.axes[0], 1 << 16);
  const auto [count, rows, planes] = thin.points();
  const Index3 start{0, rows / 2, planes / 2};
  Sampler sampler({region},
                  Lattice(whole_block(thin), {start, {count, start[1] + 1, start[2] + 1}}));
  sampler.evaluate(start[1], start[2]);
  std::array<Index3, 2> ends{start, start};
  bool has_entered = false;
  for (Index i = 0; i < count; ++i) {
    if (sampler.values(0)[i] == 0) continue;
    ends[1][0] = thinned_index(grid.axes[0], thin.axes[0].cells(), i);
    if (!std::exchange(has_entered, true)) ends[0] = ends[1];
  }
  return ends;
}

/// The part of `grid` with these `cells` whose middle is as near to `centre` as may be.
Grid part_around(Grid grid, const Index3& centre, const Index3& cells) {
  for (int d = 0; d < grid.dimensions; ++d) {
    Axis& axis = grid.axes[d];
    const Index first = std::clamp<Index>(centre[d] - cells[d] / 2, 0, axis.cells() - cells[d]);
    axis = stretch_of(axis, first, cells[d]);
  }
  return grid;
}

std::string ranges_in_words(const Grid& grid) {
  Names ranges;
  for (int d = 0; d < grid.dimensions; ++d) {
    const Axis& axis = grid.axes[d];
    ranges.push_back(fmt::format("{} from {:g} to {:g}", axis.name(), axis.min(), axis.max()));
  }
  return join_words(ranges, "and");
}

BoundarySpectrum spectrum_on(const Problem& problem, double dt) {
  StepMap step(problem, dt);
  const std::optional<StepMatrix> matrix = differentiate_step(step);
  BoundarySpectrum spectrum;
  spectrum.dt = dt;
  spectrum.is_linear = matrix.has_value();
  if (!matrix) return spectrum;
  spectrum.eigenvalues = roots_of({matrix->entries.begin(), matrix->entries.end()});
  spectrum.steps = matrix->steps;
  for (const std::complex<double>& value : spectrum.eigenvalues) {
    spectrum.radius = std::max(spectrum.radius, std::pow(std::abs(value), 1.0 / matrix->steps));
  }
  return spectrum;
}

}  // namespace

BoundarySpectrum find_boundary_spectrum(const CaseSource& source, double dt) {
  const Freezer freezer(source);
  const Problem& problem = freezer.setup().problem;
  const Grid& grid = problem.grid;
  const Index3 cells = affordable_cells(problem);
  if (static_cast<double>(cells[0] * cells[1] * cells[2]) == grid.cell_count()) {
    BoundarySpectrum spectrum = spectrum_on(problem, dt);
    spectrum.grid = fmt::format("the case's {} cells", format_cells(grid));
    return spectrum;
  }
  std::optional<BoundarySpectrum> worst;
  for (const Index3& centre : problem.region ? ends_of_region(grid, *problem.region)
                                             : std::array{Index3{}, grid.points()}) {
    const Grid part = part_around(grid, centre, cells);
    BoundarySpectrum spectrum = spectrum_on(freezer.confined_to(part), dt);
    spectrum.grid =
        fmt::format("a sample of {} cells, {}", format_cells(part), ranges_in_words(part));
    if (!spectrum.is_linear) return spectrum;
    if (!worst || spectrum.radius > worst->radius) worst = std::move(spectrum);
  }
  return *worst;
}

std::optional<bool> BoundarySpectrum::is_stable() const {
  if (!is_linear) return std::nullopt;
  // With room for a double root at 1, which rounding splits by its square root.
  return radius <= 1 + 1e-5;
}

std::string BoundarySpectrum::text() const {
  const std::string heading = fmt::format("With the sides, on {}", grid);
  const std::optional<bool> stable = is_stable();
  if (!stable) return fmt::format("{}\n  no verdict: {}\n", heading, why_no_verdict);
  const std::string verdict =
      *stable ? "no mode grows"
              : fmt::format("a mode grows, and doubles in {:.3g} steps", 1 / std::log2(radius));
  return fmt::format("{}\n  spectral radius {:.8g} at dt = {:g}: {}\n", heading, radius, dt,
                     verdict);
}

Json BoundarySpectrum::json() const {
  Json::Array points;
  for (const std::complex<double>& value : eigenvalues) {
    points.emplace_back(Json::Array{value.real(), value.imag()});
  }
  const std::optional<bool> stable = is_stable();
  return Json::Object{{"stable", or_null(stable)},
                      {"reason", stable ? Json() : Json(why_no_verdict)},
                      {"spectral_radius", stable ? Json(radius) : Json()},
                      {"grid", grid},
                      {"linear", is_linear},
                      {"steps", steps},
                      {"eigenvalues", points}};
}

}  // namespace courant
