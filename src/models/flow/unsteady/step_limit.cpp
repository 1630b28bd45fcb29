#include "models/flow/unsteady/step_limit.hpp"

#include <cmath>

#include "base/numbers.hpp"

namespace courant {

std::optional<double> wall_spacing(const FlowState& flow, Side side) {
  const auto is_wall = [](const FlowPart& part) { return part.kind == FlowSideKind::no_slip; };
  if (std::ranges::none_of(flow.settings().sides[side.number()], is_wall)) return std::nullopt;
  const Axis& axis = flow.block().grid().axes[side.axis];
  const Index cell = side.is_upper ? axis.cells() - 1 : 0;
  return axis.edge(cell + 1) - axis.edge(cell);
}

FlowStepLimit::FlowStepLimit(const FlowState& flow, const DifferenceTraits& traits)
    : flow_(flow),
      courant_limit_(traits.courant_limit),
      wall_step_(infinity),
      sides_ahead_(flow.block(), flow.settings()) {
  for (int number = 0; number < 4; ++number) {
    if (const auto h = wall_spacing(flow, Side::numbered(number))) {
      wall_step_ = std::min(wall_step_, traits.wall_limit * flow.settings().reynolds * *h * *h);
    }
  }
}

double FlowStepLimit::operator()(double time, double crossing_rate, double strongest_source) {
  const Block& block = flow_.block();
  // In a step, a source adds up to s Δt to ω, and about that times the box's size to the speed.
  const auto cells =
      static_cast<double>(std::max(block.grid().axes[0].cells(), block.grid().axes[1].cells()));
  const double rate = std::max(
      {crossing_rate, crossing_rate_on(flow_.sides()), std::sqrt(strongest_source * cells) / 4});
  const double own_limit = std::min(wall_step_, courant_limit_ / rate);
  if (!sides_ahead_.changes_in_time()) return own_limit;

  // Sides that start from rest must not be stepped over.
  const double limit = block.communicator().min(own_limit);
  if (std::isinf(limit)) return limit;
  try {
    sides_ahead_.set_time(time + limit);
  } catch (const Error&) {  // the run may end before then, and says so if it does not
    return limit;
  }
  return std::min(limit, courant_limit_ / crossing_rate_on(sides_ahead_));
}

double FlowStepLimit::crossing_rate_on(const FlowSides& sides) const {
  const Block& block = flow_.block();
  double fastest = 0;
  sides.for_each_node([&](const SideNode& node) {
    double rate = 0;
    for (int axis = 0; axis < 2; ++axis) {
      if (node.velocity[axis] == 0) continue;
      const double width = block.grid().axes[axis].width(block.global(node.point)[axis]);
      rate += std::abs(node.velocity[axis]) / width;
    }
    fastest = std::max(fastest, rate);
  });
  return fastest;
}

}  // namespace courant
