#include "study/analysis/frozen/frozen_case.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "models/catalogue/traits.hpp"
#include "study/analysis/frozen/impulses.hpp"
#include "study/analysis/frozen/local_sampler.hpp"

namespace courant {
namespace {

/// Along each axis, in 1D, 2D and 3D.
using PointCounts = std::array<Index, 3>;
constexpr PointCounts usual_points{128, 32, 10};
constexpr PointCounts points_at_jump{128, 24, 8};
constexpr PointCounts points_for_habits{16, 8, 8};
constexpr PointCounts points_if_dense{128, 8, 4};

void require_probeable(const Case& setup) {
  const auto refusal = [&](std::string_view reason) {
    return bad_input(fmt::format("{}: {} has no amplification factor to analyse: {}", setup.file,
                                 in_quotes(setup.problem.scheme), reason));
  };
  if (samples_at_random(setup.problem)) {
    throw refusal(
        "it samples at random, so no two of its steps are alike.\n"
        "  Its mean step is that of \"godunov\", which can be analysed.");
  }
  if (has_net_of_characteristics(setup.problem)) {
    throw refusal(
        "it works on a net of characteristics of its own, not on the grid.\n"
        "  `courant converge` measures its order.");
  }
}

WorstPoint described(const WorstData& worst, const Grid& grid) {
  return {position_of(grid, worst.data.index),
          worst.is_everywhere ? "" : grid.describe_point(worst.data.index), worst.data.spacing,
          worst.data.values, worst.limits.own};
}

/// The largest difference between the weights of `a` and `b`, over the largest change that `a`
/// makes.
double mismatch(const StepResponse& a, const StepResponse& b) {
  const std::size_t count = a.components.size();
  std::map<std::tuple<Index3, std::size_t, std::size_t>, double> sums;
  const auto add = [&](const StepResponse& response, double factor) {
    for (const StepResponse::Weight& weight : response.weights) {
      sums[{weight.offset, weight.to, weight.from}] += factor * weight.value;
    }
  };
  const auto largest = [&] {
    double most = 0;
    for (const auto& sum : sums) most = std::max(most, std::abs(sum.second));
    return most;
  };
  add(a, 1);
  add(b, -1);
  const double difference = largest();
  add(b, 1);
  for (std::size_t n = 0; n < count; ++n) sums[{Index3{}, n, n}] -= 1;
  return difference / std::max(largest(), 1e-2);
}

/// The part of a response with colours that starts from one of them, without the colours.
StepResponse from_colour(StepResponse response, std::size_t colour) {
  const std::size_t count = response.components.size() / 2;
  response.components.resize(count);
  std::erase_if(response.weights,
                [&](const StepResponse::Weight& weight) { return weight.from / count != colour; });
  for (StepResponse::Weight& weight : response.weights) {
    weight.to %= count;
    weight.from %= count;
  }
  return response;
}

}  // namespace

struct FrozenCase::Parts {
  explicit Parts(const CaseSource& source) : freezer(source) {
    require_probeable(freezer.setup());
    worst = find_worst_point(freezer);
    point = described(worst, problem().grid);
    find_habits();
  }

  const Problem& problem() const { return freezer.setup().problem; }

  /// The limit, or where nothing limits a step, one that crosses a cell at unit speed.
  double typical_step() const {
    return std::isfinite(worst.limits.typical) ? worst.limits.typical : worst.data.spacing[0];
  }

  Index3 cube(const PointCounts& wanted) const {
    const int dimensions = problem().grid.dimensions;
    const Index most = (has_dense_step(problem()) ? points_if_dense : wanted)[dimensions - 1];
    Index3 counts{1, 1, 1};
    std::fill_n(counts.begin(), dimensions, std::min(wanted[dimensions - 1], most));
    return counts;
  }

  StepResponse measure(const ImpulsePlan& plan, double dt, double refinement = 1) const {
    FrozenGrid grid{plan.points, refinement};
    for (Index& points : grid.points) {
      if (plan.disturbance == Disturbance::jump && points > 1) points *= 2;
    }
    StepMap map(freezer.freeze(worst.data, grid), dt);
    const double spacing = worst.data.spacing[0] / refinement;
    StepResponse response =
        measure_response(map, unknowns_of(problem(), map.components(), worst, spacing, dt), plan);
    response.dt = dt;
    // The equations of a long implicit step magnify rounding.
    if (std::isinf(worst.limits.own)) response.noise *= std::max(1.0, dt / typical_step());
    return response;
  }

  /// Finds by trial whether the scheme is limited or linear, alternates, or has colours.
  void find_habits() {
    const double dt = 0.37 * typical_step();
    habits.points = cube(points_for_habits);
    ImpulsePlan coloured = habits;
    coloured.has_colours = true;
    const StepResponse both = measure(coloured, dt);
    habits.has_colours = mismatch(from_colour(both, 0), from_colour(both, 1)) > 0.05;

    if (!habits.has_colours && tells_jump_from_ramp(dt)) {
      habits.disturbance = Disturbance::impulse_on_ramp;
    } else if (is_linear(from_colour(both, 0), dt)) {
      habits.disturbance = Disturbance::large_impulse;
    }

    ImpulsePlan odd = habits;
    odd.starts_odd = true;
    if (mismatch(measure(habits, dt), measure(odd, dt)) > 1e-4) habits.steps = 2;
  }

  bool tells_jump_from_ramp(double dt) const {
    // A flow's disturbances are linear, and a jump in them has a mean that it would lose.
    if (is_incompressible_flow(problem())) return false;
    for (int d = 0; d < problem().grid.dimensions; ++d) {
      Index3 line{1, 1, 1};
      line[d] = 24;
      const auto trial = [&](Disturbance disturbance) { return measure({disturbance, line}, dt); };
      if (!trial(Disturbance::small_impulse).is_local) continue;  // its tails spoil a jump
      if (mismatch(trial(Disturbance::impulse_on_ramp), trial(Disturbance::jump)) > 0.02) {
        return true;
      }
    }
    return false;
  }

  bool is_linear(const StepResponse& to_small, double dt) const {
    try {
      const ImpulsePlan large{
          .disturbance = Disturbance::large_impulse, .points = habits.points, .has_colours = true};
      return mismatch(to_small, from_colour(measure(large, dt), 0)) < 1e-7;
    } catch (const Error&) {
      return false;  // only a nonlinear step can fail on the size of its data
    }
  }

  bool is_limited() const { return habits.disturbance == Disturbance::impulse_on_ramp; }

  Freezer freezer;
  WorstData worst;
  WorstPoint point;
  ImpulsePlan habits;
};

FrozenCase::FrozenCase(const CaseSource& source) : parts_(std::make_unique<Parts>(source)) {}
FrozenCase::~FrozenCase() = default;

const Case& FrozenCase::setup() const { return parts_->freezer.setup(); }
const WorstPoint& FrozenCase::point() const { return parts_->point; }
bool FrozenCase::is_limited() const { return parts_->is_limited(); }

double FrozenCase::dt() const {
  return setup().time.dt.value_or(setup().time.cfl * parts_->typical_step());
}

StepResponse FrozenCase::respond(const ProbeRequest& request) const {
  ImpulsePlan plan = parts_->habits;
  if (is_limited() && request.background == Background::jump) plan.disturbance = Disturbance::jump;
  plan.points = parts_->cube(plan.disturbance == Disturbance::jump ? points_at_jump : usual_points);
  for (int d = 0; d < setup().problem.grid.dimensions; ++d) {
    if (request.points[d] > 0) plan.points[d] = request.points[d];
  }
  try {
    return parts_->measure(plan, request.dt, request.refinement);
  } catch (const Error&) {
    // A very unstable step makes even a small disturbance too large for a gas to bear.
    plan.strength = 1e-4;
    return parts_->measure(plan, request.dt, request.refinement);
  }
}

}  // namespace courant
