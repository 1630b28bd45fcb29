#include "study/analysis/dissipation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <tuple>

#include "io/snapshot.hpp"
#include "models/catalogue/traits.hpp"
#include "models/hyperbolic/hyperbolic_model.hpp"
#include "study/analysis/face_dissipation.hpp"
#include "study/analysis/line_sample.hpp"

namespace courant {
namespace {

constexpr std::size_t most_waves_listed = 5;

UndampedWave::Kind kind_of(const FaceWave& wave) {
  using enum UndampedWave::Kind;
  const double spread = wave.right_speed - wave.left_speed;
  if (std::abs(spread) <= 1e-6 * wave.fastest) return contact;
  if (spread < 0) return compression;
  const double beyond_zero = std::min(-wave.left_speed, wave.right_speed);
  return beyond_zero > 0.1 * spread ? sonic_expansion : expansion;
}

/// A hundredth of the wave's speed; in a sonic expansion, a tenth of its spread. For Burgers'
/// equation a flux needs a sixth of that just to conserve entropy (Tadmor 1987).
double negligible_damping(const FaceWave& wave) {
  if (kind_of(wave) == UndampedWave::Kind::sonic_expansion) {
    return 0.1 * (wave.right_speed - wave.left_speed);
  }
  return 0.01 * std::max(std::abs(wave.left_speed), std::abs(wave.right_speed)) +
         1e-6 * wave.fastest;
}

/// `spacing_share` is the case's spacing along `axis` over that of `grid`.
void judge_wave(const FaceWave& wave, const Grid& grid, int axis, double spacing_share,
                DissipationSurvey& survey) {
  ++survey.examined;
  const double negligible = negligible_damping(wave);
  if (!(wave.damping <= negligible)) return;
  const Axis& line = grid.axes[axis];
  const Index i = wave.below[axis];
  UndampedWave found{
      .kind = kind_of(wave),
      .axis = axis,
      .number = wave.number + 1,
      .dissipation = 0.5 * wave.damping * spacing_share * (line.position(i + 1) - line.position(i)),
      .is_negative = wave.damping < -negligible,
      .spread = std::abs(wave.right_speed - wave.left_speed)};
  for (int d = 0; d < 3; ++d) found.position[d] = grid.axes[d].position(wave.below[d]);
  found.position[axis] = line.face(i + 1);
  ++(found.is_negative ? survey.negative : survey.vanishing);

  const auto rank = [](const UndampedWave& one) { return std::tuple(one.kind, -one.spread); };
  survey.worst.insert(std::ranges::upper_bound(survey.worst, rank(found), {}, rank), found);
  if (survey.worst.size() > most_waves_listed) survey.worst.pop_back();
}

std::string obstacle_to_survey(const Grid& grid, const HyperbolicSettings& settings) {
  const Scheme& scheme = settings.scheme;
  if (grid.is_mapped()) return "the grid is mapped";
  const bool is_advective = scheme.has_remainder && grid.coordinates == Coordinates::cartesian &&
                            settings.swept_source[0].empty();
  return is_advective || scheme.gives_state ? "the scheme is not made of fluxes" : "";
}

/// The step that a run would take, or 1 if nothing moves.
double step_from(const std::deque<LineSample>& samples, const TimeSettings& time) {
  const double limit = std::ranges::min_element(samples, {}, &LineSample::step_limit)->step_limit();
  return time.dt.value_or(std::isfinite(limit) ? time.cfl * limit : 1);
}

const char* name_of_kind(UndampedWave::Kind kind) {
  constexpr std::array names{"sonic expansion", "expansion", "compression", "contact"};
  return names[static_cast<std::size_t>(kind)];
}

}  // namespace

std::optional<DissipationSurvey> survey_dissipation(const Case& setup,
                                                    const std::optional<Path>& snapshot) {
  const Problem& problem = setup.problem;
  if (!is_conservation_law(problem)) return std::nullopt;
  DissipationSurvey survey;
  if (snapshot) survey.snapshot_time = read_snapshot_info(*snapshot).moment.time;
  const double time = survey.snapshot_time.value_or(0);
  std::deque<LineSample> samples;
  for (int axis = 0; axis < problem.grid.dimensions; ++axis) {
    survey.axis_names.push_back(problem.grid.axes[axis].name());
    samples.emplace_back(problem, axis, snapshot, time);
  }
  survey.obstacle = obstacle_to_survey(problem.grid, samples.front().settings());
  if (!survey.obstacle.empty()) return survey;

  survey.only_at_jumps = samples.front().settings().scheme.reach > 1;
  const double dt = step_from(samples, setup.time);
  for (int axis = 0; axis < problem.grid.dimensions; ++axis) {
    LineSample& sample = samples[axis];
    const Grid& grid = sample.block().grid();
    survey.is_sampled = survey.is_sampled || grid.points() != problem.grid.points();
    measure_face_waves(sample.block(), sample.settings(), sample.state(), axis,
                       {.time = time, .dt = dt / sample.spacing_share()},
                       [&](const FaceWave& wave) {
                         judge_wave(wave, grid, axis, sample.spacing_share(), survey);
                       });
  }
  return survey;
}

std::string DissipationSurvey::text() const {
  std::string lines = snapshot_time
                          ? fmt::format("Dissipation in the snapshot at t = {:g}", *snapshot_time)
                          : "Dissipation on the initial data";
  if (!obstacle.empty()) return fmt::format("{}: not measured, since {}\n", lines, obstacle);
  lines += fmt::format("{}\n  waves examined{}: {}; it vanishes for {} and is negative for {}\n",
                       is_sampled ? ", from a sample of the grid" : "",
                       only_at_jumps ? " at jumps" : "", examined, vanishing, negative);
  for (const UndampedWave& wave : worst) {
    std::string place;
    for (std::size_t d = 0; d < axis_names.size(); ++d) {
      place += fmt::format("{}{} = {:g}", d == 0 ? "" : ", ", axis_names[d], wave.position[d]);
    }
    lines += fmt::format("  {}: {} for wave {} along {} ({})\n", place,
                         wave.is_negative ? fmt::format("{:.3g}", wave.dissipation) : "vanishes",
                         wave.number, axis_names[wave.axis], name_of_kind(wave.kind));
  }
  return lines + (lets_expansion_shock_stand()
                      ? "  An expansion shock can stand at a sonic expansion. Choose a scheme that "
                        "damps it,\n  such as \"godunov\".\n"
                      : "  No sonic expansion is left undamped.\n");
}

Json DissipationSurvey::json() const {
  if (!obstacle.empty()) return Json::Object{{"not_measured", obstacle}};
  Json::Array places;
  for (const UndampedWave& wave : worst) {
    places.emplace_back(Json::Object{
        {"position", Json::Array(wave.position.begin(), wave.position.begin() + axis_names.size())},
        {"axis", axis_names[wave.axis]},
        {"wave", wave.number},
        {"kind", name_of_kind(wave.kind)},
        {"dissipation", wave.dissipation}});
  }
  return Json::Object{{"time", snapshot_time.value_or(0)},
                      {"sampled", is_sampled},
                      {"examined", examined},
                      {"vanishing", vanishing},
                      {"negative", negative},
                      {"expansion_shock", lets_expansion_shock_stand()},
                      {"places", places}};
}

}  // namespace courant
