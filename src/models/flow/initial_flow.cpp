#include "models/flow/initial_flow.hpp"

#include <fmt/format.h>

#include "formula/smoothness.hpp"
#include "grid/halo.hpp"
#include "input/sampler.hpp"
#include "models/flow/means.hpp"

namespace courant {
namespace {

void sample_at_start(const Block& block, const Formula& formula, Field& field) {
  block.communicator().agree([&] {
    Sampler sampler({formula}, Lattice(block, block.box()));
    sampler.set_time(0);
    for_each_row(block.box(), [&](Index j, Index k) {
      sampler.evaluate(j, k);
      sampler.require_finite();
      std::copy_n(sampler.values(0), block.count()[0], field.row(j, k));
    });
  });
}

/// The mean velocity along `axis` between the two sides that run along it.
Formula mean_speed_of(const Formula& psi, const Grid& grid, int axis) {
  const Axis& across = grid.axes[1 - axis];
  const auto at = [&](double end) { return psi.expr.substitute({{across.name(), end}}); };
  const double length = across.max() - across.min();
  return {velocity_sign(axis) * (at(across.max()) - at(across.min())) / length, psi.origin};
}

/// A formula whose mean over the box is that of the initial velocity along `axis`.
Formula initial_speed(const InitialFlow& initial, const Grid& grid, int axis) {
  return initial.psi ? mean_speed_of(*initial.psi, grid, axis) : (*initial.velocity)[axis];
}

/// Adds `factor` times the first or second difference of `field` along `d` to `omega`. Beyond a
/// side, the field is its mirror image.
void add_difference(const Block& block, Field& field, int d, int order, double factor,
                    Field& omega) {
  Halo(block).exchange({&field, 1}, d);
  const Axis& axis = block.grid().axes[d];
  for_each_point(block.box(), [&](const Index3& point) {
    const Index i = block.global(point)[d];
    const auto rise = [&](Index step) {
      const bool is_inside = axis.is_periodic() || (i + step >= 0 && i + step <= axis.cells());
      Index3 next = point;
      next[d] += is_inside ? step : -step;
      const double change = field[next] - field[point];
      return order == 1 ? change / 2 : change / (axis.position(i + step) - axis.position(i));
    };
    omega[point] += factor * (rise(1) - rise(-1)) / axis.width(i);
  });
}

void sample_from_psi(const Block& block, const Formula& psi, const std::array<double, 2>& mean_flow,
                     Field& omega) {
  if (is_smooth(psi.expr)) return sample_at_start(block, vorticity_of(velocity_of(psi)), omega);
  Field values(omega.layout());
  sample_at_start(block, psi, values);
  add_uniform_flow(block, {-mean_flow[0], -mean_flow[1]}, values);
  for (int axis = 0; axis < 2; ++axis) add_difference(block, values, axis, 2, -1, omega);
}

void sample_from_velocity(const Block& block, const std::array<Formula, 2>& velocity,
                          Field& omega) {
  if (is_smooth(velocity[0].expr) && is_smooth(velocity[1].expr)) {
    return sample_at_start(block, vorticity_of(velocity), omega);
  }
  Field values(omega.layout());
  for (int axis = 0; axis < 2; ++axis) {
    sample_at_start(block, velocity[axis], values);
    add_difference(block, values, 1 - axis, 1, -velocity_sign(axis), omega);
  }
}

}  // namespace

std::array<Formula, 2> velocity_of(const Formula& psi) {
  const std::string origin = "the velocity of " + psi.origin;
  return {{{psi.expr.derivative("y"), origin}, {-psi.expr.derivative("x"), origin}}};
}

Formula vorticity_of(const std::array<Formula, 2>& velocity) {
  const Formula& u = velocity[0];
  const Formula& v = velocity[1];
  return {v.expr.derivative("x") - u.expr.derivative("y"),
          "the curl of " + u.origin + (u.origin == v.origin ? "" : " and " + v.origin)};
}

std::array<double, 2> initial_mean_flow(const Block& block, const InitialFlow& initial) {
  std::array<double, 2> mean{};
  if (!is_doubly_periodic(block.grid()) || (!initial.psi && !initial.velocity)) return mean;
  Field values(Layout(block.count(), 2, 0));
  for (int axis = 0; axis < 2; ++axis) {
    sample_at_start(block, initial_speed(initial, block.grid(), axis), values);
    mean[axis] = mean_over_box(block, values);
  }
  return mean;
}

void add_uniform_flow(const Block& block, const std::array<double, 2>& velocity, Field& psi) {
  const auto& axes = block.grid().axes;
  const Box with_ghosts{{-1, -1, 0}, {block.count()[0] + 1, block.count()[1] + 1, 1}};
  for_each_point(with_ghosts, [&](const Index3& point) {
    const Index3 index = block.global(point);
    psi[point] +=
        velocity[0] * axes[1].position(index[1]) - velocity[1] * axes[0].position(index[0]);
  });
}

void sample_initial_vorticity(const Block& block, const InitialFlow& initial,
                              const std::array<double, 2>& mean_flow, Field& omega) {
  omega.fill(0);
  if (initial.omega) {
    sample_at_start(block, *initial.omega, omega);
  } else if (initial.psi) {
    sample_from_psi(block, *initial.psi, mean_flow, omega);
  } else if (initial.velocity) {
    sample_from_velocity(block, *initial.velocity, omega);
  }
}

std::optional<std::string> drop_net_vorticity(const Block& block, Field& omega) {
  const std::optional<double> net = net_source(block, omega);
  remove_large_periodic_mean(block, omega);
  if (!net) return std::nullopt;
  return fmt::format(
      "the initial vorticity has the integral {:.3g}, but a doubly periodic box can hold none; its "
      "mean is dropped",
      *net);
}

std::optional<std::string> check_channel_flow(const Block& block, const FlowSettings& settings,
                                              const FlowSides& sides) {
  constexpr double most_mismatch = 0.05;
  const auto& axes = block.grid().axes;
  const int along = axes[0].is_periodic() ? 0 : 1;
  const InitialFlow& initial = settings.initial;
  if (!axes[along].is_periodic() || (!initial.psi && !initial.velocity)) return std::nullopt;
  if (has_outflow(settings)) return std::nullopt;

  double rise = 0;  // of the mean ψ, from the lower side to the upper
  sides.for_each_node([&](const SideNode& node) {
    const double share = axes[along].weight(block.global(node.point)[along]) /
                         (axes[along].max() - axes[along].min());
    rise += (node.side.is_upper ? share : -share) * node.psi;
  });
  rise = block.communicator().sum(rise);

  Field speed(Layout(block.count(), 2, 0));
  const Formula given = initial.psi && is_smooth(initial.psi->expr)
                            ? velocity_of(*initial.psi)[along]
                            : initial_speed(initial, block.grid(), along);
  sample_at_start(block, given, speed);
  const double width = axes[1 - along].max() - axes[1 - along].min();
  const double wanted = velocity_sign(along) * width * mean_over_box(block, speed);
  const double gross =
      width * mean_of(block, [&](const Index3& node) { return std::abs(speed[node]); });
  const bool is_stream = std::abs(wanted) > most_mismatch * gross;
  if (!is_stream || std::abs(wanted - rise) <= most_mismatch * gross) return std::nullopt;
  return fmt::format(
      "the initial state has a flow of {0:.3g} along the channel, but the sides' psi holds it at "
      "{1:.3g}.\n  To keep it, give {2} a psi that exceeds that of {3} by {4:.3g}.",
      velocity_sign(along) * wanted, velocity_sign(along) * rise + 0.0,
      block.grid().side_name({1 - along, true}), block.grid().side_name({1 - along, false}),
      wanted);
}

}  // namespace courant
