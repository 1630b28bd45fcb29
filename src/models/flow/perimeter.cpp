#include "models/flow/perimeter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "models/flow/side_loop.hpp"

namespace courant {
namespace {

Expr inherited_psi(const SideLoop& loop, std::size_t wall) {
  const std::size_t count = loop.size();
  for (const bool is_backward : {true, false}) {
    for (std::size_t steps = 1; steps < count; ++steps) {
      const SideStretch& other = loop[(wall + (is_backward ? count - steps : steps)) % count];
      if (other.is_outflow()) break;
      if (!other.lacks_psi()) return other.psi_at(other.ends[is_backward ? 1 : 0]);
    }
  }
  return 0;
}

/// Gives one part the ψ of each of its stretches, changing halfway between them.
void set_wall_psi(const Grid& grid, const SideLoop& loop, FlowPart& part) {
  const SideStretch* previous = nullptr;
  for (const SideStretch& stretch : loop) {
    if (stretch.part != &part) continue;
    const int along = 1 - stretch.side.axis;
    Expr psi = stretch.psi;
    if (previous != nullptr) {
      const double from = previous->ends[1][along];
      const double to = stretch.ends[0][along];
      const Expr is_below = less(Expr::variable(grid.axes[along].name()), 0.5 * (from + to));
      psi = from < to ? choose(is_below, part.psi.expr, psi) : choose(is_below, psi, part.psi.expr);
    }
    part.psi = {psi, "psi on the wall " + grid.side_name(stretch.side)};
    previous = &stretch;
  }
}

/// The size of ψ's changes, from the data along `loop`.
double flow_scale(const SideLoop& loop, double time) {
  double scale = 0;
  for (const SideStretch& stretch : loop) {
    const Position& from = stretch.ends[0];
    const Position span{stretch.ends[1][0] - from[0], stretch.ends[1][1] - from[1], 0};
    for (const double share : {0.13, 0.41, 0.77, 1.0}) {
      const Position at{from[0] + share * span[0], from[1] + share * span[1], 0};
      const double rise =
          value_on_side(stretch.psi, at, time) - value_on_side(stretch.psi, from, time);
      const double speed = value_on_side(stretch.part->speed.expr, at, time);
      scale = std::max({scale, std::abs(rise), std::abs(speed * (span[0] + span[1]))});
    }
  }
  return scale;
}

/// The size of a formula within the box, on which its rounding errors on the sides depend.
double size_within(const Expr& expr, const Grid& grid, double time) {
  const auto at = [&](int d, double share) {
    return std::lerp(grid.axes[d].min(), grid.axes[d].max(), share);
  };
  const double value = value_on_side(expr, {at(0, 0.37), at(1, 0.59), 0}, time);
  return std::isfinite(value) ? std::abs(value) : 0;
}

void require_balance(const Entry& boundary, const Grid& grid, const SideLoop& loop, double time) {
  constexpr double rounding = 1e-13;
  const double tolerance = 1e-5 * flow_scale(loop, time);
  for (std::size_t n = 0; n < loop.size(); ++n) {
    const SideStretch& first = loop[n];
    const SideStretch& second = loop[(n + 1) % loop.size()];
    if (first.is_outflow() || second.is_outflow()) continue;
    const double before = value_on_side(first.psi, first.ends[1], time);
    const double after = value_on_side(second.psi, second.ends[0], time);
    const double jump = std::abs(after - before);
    const double size = std::max({std::abs(before), size_within(first.psi, grid, time),
                                  size_within(second.psi, grid, time)});
    if (!(jump > tolerance + rounding * size)) continue;
    const bool wraps = n + 1 == loop.size() && grid.axes[1 - first.side.axis].is_periodic();
    throw boundary.error(fmt::format(
        "inflow does not balance outflow{}: a flow of {:.6g} has nowhere to go. Followed along the "
        "sides, psi jumps by that much at x = {:.6g}, y = {:.6g}.\n  {}",
        time > 0 ? fmt::format(" at t = {:.6g}", time) : "", jump, first.ends[1][0],
        first.ends[1][1],
        wraps ? "Give psi the same value at both ends of the periodic axis."
              : "Let the flow leave by an \"outflow\" side, or make psi continuous; a wall without "
                "psi continues its neighbour's."));
  }
}

}  // namespace

void join_streamfunction(const Entry& boundary, const Grid& grid, const std::vector<double>& times,
                         std::array<std::vector<FlowPart>, 4>& sides) {
  for (SideLoop& loop : loops_of(grid, sides)) {
    for (std::size_t n = 0; n < loop.size(); ++n) {
      if (loop[n].lacks_psi()) loop[n].psi = inherited_psi(loop, n);
    }
    for (const SideStretch& stretch : loop) {
      if (stretch.lacks_psi()) set_wall_psi(grid, loop, *stretch.part);
    }
    for (const double time : times) require_balance(boundary, grid, loop, time);
  }
}

}  // namespace courant
