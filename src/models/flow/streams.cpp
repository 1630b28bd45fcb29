#include "models/flow/streams.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formula/smoothness.hpp"
#include "models/flow/side_loop.hpp"

namespace courant {
namespace {

double box_length(const Grid& grid, int axis) {
  return grid.axes[axis].max() - grid.axes[axis].min();
}

/// The speed into the box, at a `share` of the way along `stretch`.
double entry_speed(const Grid& grid, const SideStretch& stretch, double share, double time) {
  const int along = 1 - stretch.side.axis;
  Position at = stretch.ends[0];
  at[along] = std::lerp(at[along], stretch.ends[1][along], share);
  const double slope = value_on_side(stretch.psi.derivative(grid.axes[along].name()), at, time);
  return (stretch.side.is_upper ? -1 : 1) * velocity_sign(stretch.side.axis) * slope;
}

/// Whether fluid enters at one `end` of `stretch`, 0 or 1, at more than a small share of its speed
/// elsewhere; or leaves there, if `sign` is −1.
bool flows_at_end(const Grid& grid, const SideStretch& stretch, double end, double sign,
                  double time) {
  constexpr double least_share = 0.05;
  double fastest = 0;
  for (const double share : {0.13, 0.41, 0.5, 0.77}) {
    fastest = std::max(fastest, std::abs(entry_speed(grid, stretch, share, time)));
  }
  return fastest > 0 && sign * entry_speed(grid, stretch, end, time) > least_share * fastest;
}

/// Calls `visit(stretch, near, far, end)` both ways round for each stretch that is a whole side.
/// `near` joins it at its `end`, 0 or 1, and `far` at the other.
template <class Visit>
void for_each_whole_side(const Grid& grid, FlowSettings& settings, Visit&& visit) {
  for (const SideLoop& loop : loops_of(grid, settings.sides)) {
    for (std::size_t n = 0; n < loop.size(); ++n) {
      const SideStretch& before = loop[(n + loop.size() - 1) % loop.size()];
      const SideStretch& after = loop[(n + 1) % loop.size()];
      const int axis = loop[n].side.axis;
      if (before.side.axis == axis || after.side.axis == axis) continue;
      visit(loop[n], before, after, 0);
      visit(loop[n], after, before, 1);
    }
  }
}

/// The mean speed of the walls along a periodic channel, unless their speeds cancel.
std::optional<double> dragging_speed(const std::vector<SideLoop>& loops, double time) {
  constexpr int samples = 16;
  double sum = 0;
  double gross = 0;
  double length = 0;
  for (const SideLoop& loop : loops) {
    for (const SideStretch& stretch : loop) {
      if (stretch.part->kind != FlowSideKind::no_slip) continue;
      const int along = 1 - stretch.side.axis;
      const double piece = (stretch.ends[1][along] - stretch.ends[0][along]) / samples;
      for (int n = 0; n < samples; ++n) {
        Position at = stretch.ends[0];
        at[along] += (n + 0.5) * piece;
        const double carried = std::abs(piece) * value_on_side(stretch.part->speed.expr, at, time);
        sum += carried;
        gross += std::abs(carried);
        length += std::abs(piece);
      }
    }
  }
  return std::abs(sum) > 0.01 * gross ? std::optional(sum / length) : std::nullopt;
}

}  // namespace

std::optional<std::string> outflow_along_stream_warning(const Grid& grid,
                                                        const std::vector<double>& times,
                                                        FlowSettings& settings) {
  std::optional<std::string> warning;
  const auto check = [&](const SideStretch& open, const SideStretch& entry, const SideStretch& exit,
                         int end) {
    const auto is_passed = [&](double time) {
      return flows_at_end(grid, entry, 1 - end, 1, time) &&
             (exit.is_outflow() || flows_at_end(grid, exit, end, -1, time));
    };
    if (!open.is_outflow() || std::ranges::none_of(times, is_passed)) return;
    warning = fmt::format(
        "the outflow at {0} lies along the stream that enters at {1}, and cannot let it pass: "
        "fluid "
        "crosses an outflow squarely, so the stream will turn out through it.\n"
        "  For the edge of a free stream, give {0} = \"slip\".",
        grid.side_name(open.side), grid.side_name(entry.side));
  };
  for_each_whole_side(grid, settings, check);
  return warning;
}

void free_streams_onto_plates(const Grid& grid, const std::vector<double>& times,
                              FlowSettings& settings) {
  const auto set_free = [&](const SideStretch& entry, const SideStretch& plate,
                            const SideStretch& edge, int end) {
    FlowPart& part = *entry.part;
    if (!part.may_be_free || !is_smooth(part.psi.expr)) return;
    if (plate.part->kind != FlowSideKind::no_slip || edge.part->kind != FlowSideKind::slip) return;
    // Blasius's layer is 5√(νx/U) thick. One that fills half the box is that of a channel.
    const auto has_thin_layer = [&](double time) {
      if (!flows_at_end(grid, entry, end, 1, time)) return false;
      const double speed = entry_speed(grid, entry, end, time);
      const int axis = entry.side.axis;
      return 5 * std::sqrt(box_length(grid, axis) / (settings.reynolds * speed)) <
             box_length(grid, 1 - axis) / 2;
    };
    if (std::ranges::any_of(times, has_thin_layer)) part.kind = FlowSideKind::slip;
  };
  for_each_whole_side(grid, settings, set_free);
}

std::optional<std::string> blocked_channel_warning(const Grid& grid,
                                                   const std::vector<double>& times,
                                                   FlowSettings& settings) {
  const std::vector<SideLoop> loops = loops_of(grid, settings.sides);
  const auto lacks_psi = [](const SideLoop& loop) {
    return std::ranges::all_of(loop, &SideStretch::lacks_psi);
  };
  if (loops.size() != 2 || !std::ranges::all_of(loops, lacks_psi)) return std::nullopt;
  const int across = loops[0][0].side.axis;
  for (const double time : times) {
    const std::optional<double> speed = dragging_speed(loops, time);
    if (!speed) continue;
    return fmt::format(
        "no side of the periodic channel has psi, so no net flow passes along it: a pressure "
        "gradient drives back what the walls drag forward.\n  Couette's flow has no such gradient: "
        "for that give {} psi = {:.6g}. To keep the channel closed, give it psi = 0.",
        grid.side_name({across, true}),
        velocity_sign(1 - across) * *speed * box_length(grid, across));
  }
  return std::nullopt;
}

}  // namespace courant
