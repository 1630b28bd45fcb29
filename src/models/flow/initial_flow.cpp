#include "models/flow/initial_flow.hpp"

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
    const Formula speed =
        initial.psi ? mean_speed_of(*initial.psi, block.grid(), axis) : (*initial.velocity)[axis];
    sample_at_start(block, speed, values);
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
  remove_periodic_mean(block, omega);
}

}  // namespace courant
