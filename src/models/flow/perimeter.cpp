#include "models/flow/perimeter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/diffusion/probe.hpp"

namespace courant {
namespace {

/// A connected piece of one part of a side.
struct SideStretch {
  bool is_outflow() const { return part->kind == FlowSideKind::outflow; }
  bool lacks_psi() const { return !is_outflow() && part->psi.origin.empty(); }
  Expr psi_at(const Position& at) const { return psi.substitute({{"x", at[0]}, {"y", at[1]}}); }

  Side side;
  FlowPart* part;
  std::array<Position, 2> ends;
  Expr psi;
};

/// Each stretch ends where the next begins, and the last where the first does.
using SideLoop = std::vector<SideStretch>;

/// In ascending order. Their ends are sought between the nodes, or between some of very many.
SideLoop stretches_of(const Grid& grid, Side side, std::vector<FlowPart>& parts) {
  constexpr Index most_samples = 1 << 14;
  const Axis& along = grid.axes[1 - side.axis];
  const auto at = [&](double s) {
    Position position{s, s, 0};
    position[side.axis] = side.is_upper ? grid.axes[side.axis].max() : grid.axes[side.axis].min();
    return position;
  };
  Expr number = static_cast<double>(parts.size() - 1);
  for (std::size_t n = parts.size() - 1; n-- > 0;) {
    number = choose(parts[n].where->expr, static_cast<double>(n), number);
  }
  Probe probe(grid, {number});
  const auto part_at = [&](double s) {
    return &parts[static_cast<std::size_t>(probe.evaluate({at(s)}))];
  };

  SideLoop stretches;
  const auto begin = [&](double s) {
    stretches.push_back({side, part_at(s), {at(s), at(along.max())}, part_at(s)->psi.expr});
  };
  begin(along.min());
  const Index stride = 1 + along.cells() / most_samples;
  for (Index i = 0; i < along.cells(); i += stride) {
    const double next = along.edge(std::min(i + stride, along.cells()));
    for (double from = along.edge(i); part_at(next) != stretches.back().part;) {
      const auto [last, first] =
          bisect(from, next, [&](double s) { return part_at(s) == stretches.back().part; });
      stretches.back().ends[1] = at(last);
      begin(first);
      from = first;
    }
  }
  return stretches;
}

/// Once round the box, or else each side on its own, closed by the periodic axis.
std::vector<SideLoop> loops_of(const Grid& grid, std::array<std::vector<FlowPart>, 4>& sides) {
  const bool is_one_loop = !grid.axes[0].is_periodic() && !grid.axes[1].is_periodic();
  std::vector<SideLoop> loops;
  for (const Side side : {Side{0, false}, Side{1, true}, Side{0, true}, Side{1, false}}) {
    if (sides[side.number()].empty()) continue;
    SideLoop stretches = stretches_of(grid, side, sides[side.number()]);
    if (side.is_upper == (side.axis == 0)) {
      std::ranges::reverse(stretches);
      for (SideStretch& stretch : stretches) std::swap(stretch.ends[0], stretch.ends[1]);
    }
    if (loops.empty() || !is_one_loop) loops.emplace_back();
    loops.back().insert(loops.back().end(), stretches.begin(), stretches.end());
  }
  return loops;
}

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

double value_on_side(const Expr& expr, const Position& at, double time) {
  return expr.substitute({{"x", at[0]}, {"y", at[1]}, {"t", time}}).constant().value_or(0);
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
    if (!(jump > tolerance + rounding * std::max(1.0, std::abs(before)))) continue;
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
