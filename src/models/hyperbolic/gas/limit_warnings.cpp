#include "models/hyperbolic/gas/limit_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "base/buffer.hpp"
#include "formula/extremes.hpp"
#include "formula/parse.hpp"
#include "formula/program.hpp"
#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/curved/curved_formulas.hpp"
#include "models/hyperbolic/gas/gas_law.hpp"
#include "models/hyperbolic/gravity/hydrostatic_faces.hpp"

namespace courant {
namespace {

constexpr double slow_mach = 0.03;

/// The variable that `sample_means` sets to each cell's width along `axis`.
std::string width_name(int axis) { return fmt::format("#width{}", axis); }

/// The means of `terms` at t = 0, over points that are spread evenly among the cells. Noise has one
/// value everywhere.
std::vector<double> sample_means(const Grid& grid, std::vector<Expr> terms) {
  constexpr Index count = 2048;
  constexpr std::array turns{0.8191725134, 0.6710436067, 0.5497004779};  // a Kronecker sequence
  for (const char* index : index_variables) terms = substitute(terms, {index}, {Expr(0)});
  std::vector<Program::Input> inputs;
  for (int d = 0; d < grid.dimensions; ++d) {
    inputs.push_back({grid.axes[d].name(), true});
    inputs.push_back({width_name(d), true});
  }
  Program program(substitute(terms, {"t"}, {Expr(0)}), inputs, count);
  Buffer positions(3 * count);
  Buffer widths(3 * count);
  for (int d = 0; d < grid.dimensions; ++d) {
    const auto cells = static_cast<double>(grid.axes[d].cells());
    for (Index n = 0; n < count; ++n) {
      const double share = std::fmod(static_cast<double>(n) * turns[d], 1);
      const auto cell = static_cast<Index>(share * cells);
      positions[d * count + n] = grid.axes[d].position(cell);
      widths[d * count + n] = grid.axes[d].width(cell);
    }
    program.set_row(2 * Index{d}, &positions[d * count]);
    program.set_row(2 * Index{d} + 1, &widths[d * count]);
  }
  program.run(count);
  std::vector<double> means(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    for (const double value : std::span(program.output(k), count)) {
      if (std::isfinite(value)) means[k] += value / count;
    }
  }
  return means;
}

/// ∂f/∂x, for the Cartesian `direction`.
Expr cartesian_slope(const Grid& grid, const Expr& f, int direction) {
  if (!grid.is_mapped()) return f.derivative(grid.axes[direction].name());
  Expr slope = 0;
  for (int d = 0; d < grid.dimensions; ++d) {
    slope = slope + coordinate_gradient(grid, d)[direction] * f.derivative(grid.axes[d].name());
  }
  return slope;
}

/// c[u]²/2h: what the faces across `axis` take from the kinetic energy per mass and time, where [u]
/// is the jump in normal velocity between the ends of two limited slopes.
Expr damping_rate(const Grid& grid, const LawFormulas& law, const std::vector<Expr>& fields,
                  const Expr& sound, int axis) {
  const Axis& line = grid.axes[axis];
  const Expr spacing = Expr::variable(width_name(axis));
  std::vector<Expr> speeds;
  for (const double step : {-1, 0, 1, 2}) {
    const Expr place = Expr::variable(line.name()) + step * spacing;
    speeds.push_back(substitute(normal_velocity(law, grid, axis), law.fields,
                                substitute(fields, {line.name()}, {place})));
  }
  const auto half_slope = [&](std::size_t n) {
    return substitute(parse_formula("min(max((a + b)/4, min(max(a, b), 0)), max(min(a, b), 0))"),
                      {"a", "b"}, {speeds[n] - speeds[n - 1], speeds[n + 1] - speeds[n]});
  };
  const Expr jump = speeds[2] - speeds[1] - half_slope(1) - half_slope(2);
  return 0.5 * sound * jump * jump * coordinate_per_length(grid, axis) / spacing;
}

/// The share of the initial eddies' energy that is lost by `end_time`, or else in a turn, if the
/// damping keeps its first rate; 0 if the motion is fast, or is sound.
double expected_loss(const Grid& grid, const HyperbolicSettings& settings,
                     std::optional<double> end_time) {
  const std::vector<Expr> fields = expressions_of(settings.initial);
  const auto velocity = std::span(fields).subspan(1, grid.dimensions);
  if (std::ranges::all_of(velocity, [](const Expr& u) { return u.constant().has_value(); }))
    return 0;
  const Expr sound = pow(gamma_of(*settings.law) * fields.back() / fields.front(), 0.5);
  Expr square = 0;
  Expr expansion = 0;
  Expr enstrophy = 0;
  Expr damping = 0;
  for (int d = 0; d < grid.dimensions; ++d) {
    square = square + velocity[d] * velocity[d];
    expansion = expansion + cartesian_slope(grid, velocity[d], d);
    damping = damping + damping_rate(grid, settings.law->formulas(), fields, sound, d);
    for (int e = 0; e < d; ++e) {
      const Expr curl =
          cartesian_slope(grid, velocity[d], e) - cartesian_slope(grid, velocity[e], d);
      enstrophy = enstrophy + curl * curl;
    }
  }
  const Expr is_fast = less(slow_mach * sound, pow(square, 0.5));
  const std::vector<double> means = sample_means(
      grid, {square, expansion * expansion, enstrophy, damping, is_fast, enstrophy * enstrophy});
  if (means[4] > 0 || !(means[2] > 4 * means[1])) return 0;
  const double vorticity = std::sqrt(means[5] / means[2]);  // where there is any
  const double span = end_time.value_or(4 * std::numbers::pi / vorticity);
  return 1 - std::exp(-means[3] / (0.5 * means[0]) * span);
}

/// Whether steady inflows, all of them slow, meet a mapped wall or fill only part of a side.
bool has_slow_inflow(const Grid& grid, const HyperbolicSettings& settings) {
  bool has_wall = false;
  bool is_jet = false;
  std::vector<Expr> mach_squares;
  for (const std::vector<GhostRule>& rules : settings.sides) {
    for (const GhostRule& rule : rules) {
      has_wall = has_wall || rule.kind == GhostRule::Kind::mirror;
      if (rule.kind != GhostRule::Kind::given) continue;
      const std::vector<Expr> fields = expressions_of(rule.values);
      Expr square = 0;
      for (int d = 1; d <= grid.dimensions; ++d) square = square + fields[d] * fields[d];
      if (square.depends_on("t")) return false;
      is_jet = is_jet || rules.size() > 1;
      mach_squares.push_back(square * fields.front() / (gamma_of(*settings.law) * fields.back()));
    }
  }
  if (mach_squares.empty() || !(is_jet || (has_wall && grid.is_mapped()))) return false;
  const double mach = std::sqrt(std::ranges::max(sample_means(grid, mach_squares)));
  return mach > 0 && mach < slow_mach;
}

/// A Riemann solver damps at the speed of sound, however slow the flow.
std::optional<std::string> low_mach_warning(const Grid& grid, const HyperbolicSettings& settings,
                                            const Gravity& gravity,
                                            std::optional<double> end_time) {
  if (grid.dimensions == 1) return std::nullopt;
  const double loss = expected_loss(grid, settings, end_time);
  const bool damps_eddies = loss > 0.1;
  if (!damps_eddies && !has_slow_inflow(grid, settings)) return std::nullopt;
  const std::string effect =
      damps_eddies ? fmt::format("on this grid they may lose {:.0f} % of their energy {}",
                                 100 * loss, end_time ? "by time.end" : "in a turn")
                   : "the flow will be too viscous";
  // Under gravity the pressure sets the scale height, and cannot be changed.
  const char* const remedy =
      gravity.empty()
          ? "Lower the pressure until the Mach number is about 0.1, which is still nearly "
            "incompressible, or use \"navier-stokes\"."
          : "Use more cells: twice as many along each axis damp a smooth flow 8 times more slowly.";
  return fmt::format(
      "{} below Mach {}, and the gas's schemes damp at the speed of sound, so {}.\n  {}",
      damps_eddies ? "the initial eddies are" : "the inflow is", slow_mach, effect, remedy);
}

/// Whether a side that gravity crosses has a given pressure.
bool has_free_surface(const Grid& grid, const HyperbolicSettings& settings,
                      const Gravity& gravity) {
  const auto holds_pressure = [](const GhostRule& rule) {
    return rule.kind == GhostRule::Kind::copy && !rule.values.empty();
  };
  for (int side = 0; side < 2 * grid.dimensions; ++side) {
    if (potential_fall(grid, gravity, Side::numbered(side).axis).is_zero()) continue;
    if (std::ranges::any_of(settings.sides[side], holds_pressure)) return true;
  }
  return false;
}

std::optional<std::string> balance_warning(const Grid& grid, const HyperbolicSettings& settings,
                                           const Gravity& gravity) {
  if (gravity.empty()) return std::nullopt;
  const Expr& p = settings.initial.back().expr;
  Expr resting = 0;
  Expr unresolved = 0;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const Expr weight = settings.initial.front().expr * potential_fall(grid, gravity, axis);
    const Expr rests =
        less(absolute(p.derivative(grid.axes[axis].name()) - weight), 1e-3 * absolute(weight));
    const Expr scale_heights = absolute(weight) * Expr::variable(width_name(axis)) / p;
    resting = larger(resting, rests);
    unresolved = larger(unresolved, rests * less(most_scale_heights, scale_heights));
  }
  const std::vector<double> shares = sample_means(grid, {resting, unresolved});
  if (shares[0] > 0.5 && !settings.scheme.balances_gravity) {
    return fmt::format(
        "{} does not balance gravity, so a gas at rest will slowly warm or cool.\n  "
        R"("muscl-hancock" and "muscl" keep it at rest.)",
        in_quotes(settings.scheme.name));
  }
  if (shares[0] > 0.5 && grid.dimensions > 1 && has_free_surface(grid, settings, gravity)) {
    return "an outflow with a given p slowly amplifies the gravity waves of a layered gas.\n  "
           R"(A plain "outflow" lets them leave.)";
  }
  if (shares[0] < 0.5 || shares[1] == 0) return std::nullopt;
  return fmt::format(
      "the gas starts at rest under gravity, but some cells are over {} scale heights, p/(rho g), "
      "thick, and it will fall there.\n  Refine the grid there, or end it where the gas is warmer.",
      most_scale_heights);
}

/// Truncation errors stratify a neutral gas a little, so that it can overturn. For cells of height
/// h and a scale height H the rate is up to about 0.1 (h/H) √(g/H), where the factor is measured.
std::optional<std::string> neutral_warning(const Grid& grid, const HyperbolicSettings& settings,
                                           const Gravity& gravity, std::optional<double> end_time) {
  if (gravity.empty() || grid.dimensions == 1 || !end_time) return std::nullopt;
  const Expr& rho = settings.initial.front().expr;
  const Expr& p = settings.initial.back().expr;
  const Expr entropy = call("log", {p}) / gamma_of(*settings.law) - call("log", {rho});
  Expr buoyancy = 0;  // N²
  Expr pull = 0;
  Expr imbalance = 0;
  Expr drop = 0;
  for (int d = 0; d < grid.dimensions; ++d) {
    const Expr& g = gravity[d].expr;
    buoyancy = buoyancy - g * cartesian_slope(grid, entropy, d);
    pull = pull + g * g;
    imbalance = imbalance + pow(cartesian_slope(grid, p, d) / rho - g, 2);
    drop = larger(drop, absolute(potential_fall(grid, gravity, d)) * Expr::variable(width_name(d)));
  }
  const Expr rate = 0.1 * drop * rho / p * pow(pull * rho / p, 0.5);
  const Expr is_neutral = less(imbalance, 1e-6 * pull) * less(absolute(buoyancy), 4 * rate * rate);
  const std::vector<double> means = sample_means(grid, {is_neutral, is_neutral * rate});
  if (means[0] < 0.5 || means[1] / means[0] * *end_time < 4) return std::nullopt;
  return fmt::format(
      "the gas is neutrally stratified, and on this grid a faint disturbance may double in a time "
      "of "
      "{:.4g}, until the gas overturns.\n  Use thinner cells: that time is in inverse "
      "proportion to their height.",
      std::numbers::ln2 * means[0] / means[1]);
}

}  // namespace

std::vector<std::string> limit_warnings(const Grid& grid, const HyperbolicSettings& settings,
                                        const Gravity& gravity, std::optional<double> end_time) {
  std::vector<std::string> warnings;
  for (const auto& warning : {low_mach_warning(grid, settings, gravity, end_time),
                              balance_warning(grid, settings, gravity),
                              neutral_warning(grid, settings, gravity, end_time)}) {
    if (warning) warnings.push_back(*warning);
  }
  return warnings;
}

}  // namespace courant
