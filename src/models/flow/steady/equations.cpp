#include "models/flow/steady/equations.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/numbers.hpp"
#include "input/averaging/averaging_sampler.hpp"
#include "models/flow/means.hpp"

namespace courant {
namespace {

/// The derivatives of the convection along an axis by the three velocities, less the span.
std::array<double, 3> convection_slopes(FlowConvection form, const Triple<double>& velocity,
                                        const Triple<double>& omega) {
  if (form == FlowConvection::central) return {-omega.below, 0, omega.above};
  if (form == FlowConvection::advective) return {0, omega.above - omega.below, 0};
  const double below = velocity.below + velocity.here > 0 ? omega.below : omega.here;
  const double above = velocity.here + velocity.above > 0 ? omega.here : omega.above;
  return {-below, above - below, above};
}

}  // namespace

SteadyFlowEquations::SteadyFlowEquations(const Block& block, const FlowSettings& settings,
                                         const std::array<double, 2>& mean_flow)
    : block_(block),
      sides_(block, settings),
      halo_(block),
      convection_(settings.convection),
      reynolds_(settings.reynolds),
      mean_flow_(mean_flow) {
  for (int axis = 0; axis < 2; ++axis) {
    const Axis& line = block.grid().axes[axis];
    for (Index i = block.offset()[axis]; i < block.offset()[axis] + block.count()[axis]; ++i) {
      const double before = line.position(i) - line.position(i - 1);
      const double after = line.position(i + 1) - line.position(i);
      const bool is_first = !line.is_periodic() && i == 0;
      const bool is_last = !line.is_periodic() && i == line.cells();
      spacings_[axis].push_back({diffusion_weights(before, after),
                                 1 / (before + after),
                                 line.weight(i),
                                 {is_first ? 1 : -1, 0, is_last ? -1 : 1}});
    }
  }
  block.communicator().agree([&] {
    const Layout layout(block.count(), 2, 1);
    state_ = {Field(layout), Field(layout)};
    source_ = Field(layout);
    sides_.set_time(0);
    sample_source(settings.source);
  });
  scales_ = measure_flow_scales(block, sides_, source_, reynolds_, mean_flow);
}

void SteadyFlowEquations::sample_source(const Formula& source) {
  AveragingSampler sampler({source}, block_, block_.box());
  sampler.set_time(0);
  for_each_point(block_.box(), [&](const Index3& point) {
    if (point[0] == 0) sampler.evaluate(point[1], point[2]);
    if (side_node(point) != nullptr) return;
    source_[point] = sampler.values(0)[point[0]];
    if (std::isfinite(source_[point])) return;
    throw bad_input(fmt::format("{} is {} at {}", source.origin, source_[point],
                                block_.grid().describe_point(block_.global(point))));
  });
}

void SteadyFlowEquations::require_balanced_source(const Formula& source) const {
  if (!is_doubly_periodic(block_.grid())) return;
  const std::optional<double> net = net_source(block_, source_);
  if (!net) return;
  throw bad_input(fmt::format(
      "{} has the integral {:.3g}, but a doubly periodic box is steady only if that is 0",
      source.origin, *net));
}

std::size_t SteadyFlowEquations::slot(const Index3& point, int axis, int along, int across) const {
  const Index i = spacing(point, 0).steps[1 + (axis == 0 ? along : across)];
  const Index j = spacing(point, 1).steps[1 + (axis == 0 ? across : along)];
  return NodeEquations::centre_slot + i + 3 * j;
}

const SideNode* SteadyFlowEquations::side_node(const Index3& point) const {
  for (int axis = 0; axis < 2; ++axis) {
    const std::array<Index, 3>& steps = spacing(point, axis).steps;
    if (steps[0] != steps[2]) continue;
    const SideNode& node = sides_.nodes({axis, steps[0] < 0})[point[1 - axis]];
    return node.is_outflow() ? nullptr : &node;
  }
  return nullptr;
}

bool SteadyFlowEquations::is_pinned(const Index3& point) const {
  return is_doubly_periodic(block_.grid()) && block_.global(point) == Index3{};
}

Triple<double> SteadyFlowEquations::velocities(const Index3& point, int axis,
                                               const NodeEquations& equations) const {
  const double* psi = state_[psi_field].data();
  const double factor = velocity_sign(axis) * spacing(point, 1 - axis).inverse_span;
  const auto at = [&](int along) {
    return mean_flow_[axis] + central_slope(psi[equations.offsets[slot(point, axis, along, -1)]],
                                            psi[equations.offsets[slot(point, axis, along, 1)]],
                                            factor);
  };
  return {at(-1), at(0), at(1)};
}

OutflowRate SteadyFlowEquations::leaving_rate(const Index3& point, int axis,
                                              double velocity) const {
  const Spacing& here = spacing(point, axis);
  if (here.steps[0] != here.steps[2]) return {};
  const double outward = here.steps[0] < 0 ? velocity : -velocity;
  return outflow_rate(convection_, outward, 0.5 / here.inverse_span, reynolds_);
}

void SteadyFlowEquations::give_psi(double value, NodeEquations& equations) const {
  std::fill(equations.weights.begin() + 2 * NodeEquations::slots, equations.weights.end(), 0);
  equations.weight(transport_equation, NodeEquations::centre_slot, psi_field) = 1;
  equations.right_side[transport_equation] = value;
  equations.scale[transport_equation] = 1 / scales_.of(psi_field);
  equations.is_given[transport_equation] = true;
}

void SteadyFlowEquations::set_side(const SideNode& node, NodeEquations& equations) const {
  const int axis = node.side.axis;
  const std::array slots{NodeEquations::centre_slot,
                         slot(node.point, axis, node.side.is_upper ? -1 : 1, 0),
                         NodeEquations::far_slot};
  const Axis& line = block_.grid().axes[axis];
  const auto depth = [&](Index steps) {
    return line.position(block_.global(node.inner(steps))[axis]);
  };
  double per_speed = 0;  // what the formula gives for a unit slope of ψ
  for (Index steps = 0; steps < 3; ++steps) {
    if (node.weights[steps] == 0) continue;
    equations.offsets[slots[steps]] = source_.layout().offset(node.inner(steps));
    equations.weight(poisson_equation, slots[steps], psi_field) = node.weights[steps];
    per_speed += node.weights[steps] * (depth(steps) - depth(0));
  }
  equations.right_side[poisson_equation] = -node.constant;
  equations.is_given[poisson_equation] = per_speed == 0;
  if (per_speed != 0) {
    equations.scale[poisson_equation] =
        spacing(node.point, 1 - axis).weight / (std::abs(per_speed) * scales_.of(psi_field));
  }
  give_psi(node.psi, equations);
}

void SteadyFlowEquations::add_axis(const Index3& point, int axis, NodeEquations& equations) const {
  const Spacing& here = spacing(point, axis);
  const Triple<double> velocity = velocities(point, axis, equations);
  const Triple<double> carried = convection_weights(convection_, velocity, here.inverse_span);
  const double leaving = leaving_rate(point, axis, velocity.here).rate;
  const auto add = [&](int along, double diffusion, double convection) {
    const std::size_t to = slot(point, axis, along, 0);
    equations.weight(poisson_equation, to, psi_field) += diffusion;
    equations.weight(transport_equation, to, omega_field) += convection + diffusion / reynolds_;
  };
  add(-1, here.diffusion.below, carried.below - leaving);  // on a side, the next node inside
  add(0, here.diffusion.here, carried.here + leaving);
  add(1, here.diffusion.above, carried.above);
}

void SteadyFlowEquations::add_velocity_derivatives(const Index3& point, int axis,
                                                   NodeEquations& equations) const {
  const auto omega = [&](int along) {
    return state_[omega_field].data()[equations.offsets[slot(point, axis, along, 0)]];
  };
  const Triple<double> velocity = velocities(point, axis, equations);
  std::array<double, 3> slopes =
      convection_slopes(convection_, velocity, {omega(-1), omega(0), omega(1)});
  slopes[1] += std::copysign(leaving_rate(point, axis, velocity.here).per_speed, velocity.here) *
               (omega(0) - omega(-1)) / spacing(point, axis).inverse_span;
  const double factor =
      velocity_sign(axis) * spacing(point, 0).inverse_span * spacing(point, 1).inverse_span;
  for (const int along : {-1, 0, 1}) {
    for (const int across : {-1, 1}) {
      equations.weight(transport_equation, slot(point, axis, along, across), psi_field) +=
          across * factor * slopes[1 + along];
    }
  }
}

NodeEquations SteadyFlowEquations::frozen(const Index3& point) const {
  NodeEquations equations;
  const Layout& layout = source_.layout();
  for (Index n = 0; n < 9; ++n) {
    equations.offsets[n] = layout.offset({point[0] + n % 3 - 1, point[1] + n / 3 - 1, 0});
  }
  equations.offsets[NodeEquations::far_slot] = layout.offset(point);
  const double area = spacing(point, 0).weight * spacing(point, 1).weight;
  equations.scale = {
      area / scales_.of(psi_field),
      area * reynolds_ / ((1 + scales_.true_reynolds(reynolds_)) * scales_.of(omega_field))};
  equations.weight(poisson_equation, NodeEquations::centre_slot, omega_field) = -1;
  if (const SideNode* node = side_node(point)) {
    set_side(*node, equations);
    return equations;
  }
  equations.right_side[transport_equation] = source_[point];
  for (int axis = 0; axis < 2; ++axis) add_axis(point, axis, equations);
  if (is_pinned(point)) give_psi(0, equations);
  return equations;
}

NodeEquations SteadyFlowEquations::derivatives(const Index3& point) const {
  NodeEquations equations = frozen(point);
  if (equations.is_given[transport_equation]) return equations;
  for (int axis = 0; axis < 2; ++axis) add_velocity_derivatives(point, axis, equations);
  return equations;
}

FlowResidual SteadyFlowEquations::residual(const VisitResiduals& visit) const {
  std::array<double, 3> squares{};  // in the order of FlowResidual
  for_each_point(block_.box(), [&](const Index3& point) {
    NodeEquations equations = frozen(point);
    std::array<double, 2> residuals{};
    for (const FlowEquation row : {poisson_equation, transport_equation}) {
      double sum = -equations.right_side[row];
      double magnitude = std::abs(sum);
      for (std::size_t n = 0; n < NodeEquations::slots; ++n) {
        for (const FlowField field : {psi_field, omega_field}) {
          const double term =
              equations.weight(row, n, field) * state_[field].data()[equations.offsets[n]];
          sum += term;
          magnitude += std::abs(term);
        }
      }
      residuals[row] = sum;
      squares[0] += std::pow(equations.scale[row] * sum, 2);
      const bool gives_psi = row == transport_equation && equations.is_given[row];
      const double datum = equations.right_side[row] - (gives_psi ? scales_.level : 0);
      squares[1] += std::pow(equations.scale[row] * datum, 2);
      squares[2] += std::pow(equations.scale[row] * magnitude, 2);
    }
    visit(point, equations, residuals);
  });
  block_.communicator().reduce(squares, {});
  return {std::sqrt(squares[0]), std::sqrt(squares[1]), machine_epsilon * std::sqrt(squares[2])};
}

FlowResidual SteadyFlowEquations::defect(FlowEquation row, Field& vector) const {
  return residual([&](const Index3& point, const NodeEquations& /*equations*/,
                      const std::array<double, 2>& residuals) {
    vector[point] = side_node(point) != nullptr ? 0 : -residuals[row];
  });
}

}  // namespace courant
