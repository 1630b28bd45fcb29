#include "models/parabolic/compact/hermite_operator.hpp"

#include "models/diffusion/metric.hpp"
#include "models/parabolic/compact/mid_step.hpp"
#include "models/parabolic/compact/step_solver.hpp"

namespace courant {

HermiteOperator::HermiteOperator(const Block& block, const Terms& terms, const Layout& layout)
    : block_(block),
      halo_(block),
      capacity_(block, terms.capacity, block.box()),
      source_(block, terms.source, block.box()),
      mean_source_(layout),
      curvature_(layout),
      work_(layout) {
  for (int axis = 0; axis < block.dimensions(); ++axis) {
    const double h = block.grid().axes[axis].smallest_spacing();
    couplings_[axis] = terms.diffusivity[axis].expr.constant().value() / (h * h);
    for (const Side side : {Side{axis, false}, Side{axis, true}}) {
      if (has_slope_rule(terms, block.grid(), side)) {
        closures_.push_back(closure_on(block, terms, side));
      }
    }
  }
}

/// With mirrored differences, B u_nn = D + h u_nnn/6 where D = δ²u/h² + 2u_n/h. The rule gives
/// u_n = q − αu, and the equation's derivative along n, with u_nn = D + h u_nnn/3, gives
///
///     (1 + αh/3) K u_nnn = m_n u_t − m α_t u + m q_t − s_n − αs − Σ_{e≠n} K_e q_ee − αK D.
HermiteOperator::Closure HermiteOperator::closure_on(const Block& block, const Terms& terms,
                                                     Side side) {
  const Grid& grid = block.grid();
  const Rule rule = slope_rule(terms, side);
  const Expr& q = rule.value.expr;
  const Expr& alpha = rule.coefficient.expr;
  const Expr& m = terms.capacity.expr;
  const Expr& s = terms.source.expr;
  const double h = grid.axes[side.axis].smallest_spacing();
  const auto outward = [&](const Expr& f) {
    return (side.is_upper ? 1 : -1) * f.derivative(grid.axes[side.axis].name());
  };
  Expr data = m * q.derivative("t") - outward(s) - alpha * s;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (axis == side.axis) continue;
    const std::string& name = grid.axes[axis].name();
    data = data - terms.diffusivity[axis].expr * q.derivative(name).derivative(name);
  }
  const Expr weight = h / (6 + 2 * h * alpha);
  const Expr damping = 1 - weight * alpha;
  const Expr by_slope = damping * terms.diffusivity[side.axis].expr * (2 / h);
  const auto on_side = [&](const Expr& expr) {
    const std::string origin =
        "a derivative of the source, the capacity or the condition on " + grid.side_name(side);
    return NodeValues(block, {expr, origin}, nodes_on(block, side));
  };
  return {side, on_side(damping), on_side(by_slope * alpha + weight * m * alpha.derivative("t")),
          on_side(weight * outward(m)), on_side(by_slope * q + weight * data)};
}

void HermiteOperator::set(const Step& step) {
  const double time = middle_of(step);
  capacity_.set_time(time);
  for (Closure& closure : closures_) {
    closure.damping.set_time(time);
    closure.by_value.set_time(time);
    closure.by_rate.set_time(time);
    closure.given.set_time(time);
  }
  mean_source_.fill(0);
  for (const double level : {step.time, step.time + step.dt}) {
    source_.set_time(level);
    for_each_point(block_.box(),
                   [&](const Index3& node) { mean_source_[node] += source_[node] / 2; });
  }
}

void HermiteOperator::evaluate(Field& u, const Field& rate, bool with_data, Field& out) {
  for_each_point(block_.box(), [&](const Index3& node) {
    out[node] = (with_data ? mean_source_[node] : 0) - capacity_[node] * rate[node];
  });
  for (int axis = 0; axis < block_.dimensions(); ++axis) {
    difference(u, axis, 0, couplings_[axis], curvature_);
    for (const Closure& closure : closures_) {
      if (closure.side.axis != axis) continue;
      for_each_point(nodes_on(block_, closure.side), [&](const Index3& node) {
        curvature_[node] = closure.damping[node] * curvature_[node] -
                           closure.by_value[node] * u[node] + closure.by_rate[node] * rate[node] +
                           (with_data ? closure.given[node] : 0);
      });
    }
    // The B of the later axes reach this term as a part of `out`.
    for (int earlier = 0; earlier < axis; ++earlier) average(curvature_, earlier);
    average(out, axis);
    add_scaled(out, 1, curvature_);
  }
}

Stencil HermiteOperator::line(const Box& unknowns, double tau) {
  Field& mass = work_;
  for_each_point(block_.box(), [&](const Index3& node) { mass[node] = capacity_[node] / tau; });
  fill_ghosts(mass, 0);
  Stencil a = empty_line(block_, unknowns);
  for_each_point(unknowns, [&](const Index3& node) {
    const double below = mass[next_to(node, 0, 0)];
    const double above = mass[next_to(node, 0, 1)];
    a.lower[0][node] = couplings_[0] - below / 12;
    a.upper[0][node] = couplings_[0] - above / 12;
    a.reaction[node] = (below + 10 * mass[node] + above) / 12;
  });
  for (const Closure& closure : closures_) {
    Coefficient& inward = closure.side.is_upper ? a.lower[0] : a.upper[0];
    Coefficient& outward = closure.side.is_upper ? a.upper[0] : a.lower[0];
    for_each_point(nodes_on(block_, closure.side), [&](const Index3& node) {
      inward[node] = 2 * (inward[node] - (1 - closure.damping[node]) * couplings_[0]);
      outward[node] = 0;
      a.reaction[node] += closure.by_value[node] - closure.by_rate[node] / tau;
    });
  }
  return a;
}

void HermiteOperator::fill_ghosts(Field& values, int axis) {
  halo_.exchange({&values, 1}, axis);
  for (const int end : {0, 1}) {
    for_each_point(nodes_on(block_, {axis, end == 1}), [&](const Index3& node) {
      values[next_to(node, axis, end)] = values[next_to(node, axis, 1 - end)];
    });
  }
}

void HermiteOperator::difference(Field& values, int axis, double own, double factor, Field& out) {
  fill_ghosts(values, axis);
  const Index step = values.layout().stride[axis];
  const Index length = block_.count()[0];
  for_each_row(block_.box(), [&](Index j, Index k) {
    const double* v = values.row(j, k);
    double* result = out.row(j, k);
    for (Index i = 0; i < length; ++i) {
      result[i] = own * v[i] + factor * ((v[i - step] - v[i]) + (v[i + step] - v[i]));
    }
  });
}

void HermiteOperator::average(Field& values, int axis) {
  difference(values, axis, 1, 1.0 / 12, work_);
  std::swap(values, work_);
}

}  // namespace courant
