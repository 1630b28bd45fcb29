#include "models/parabolic/adi/methods.hpp"

namespace courant {
namespace {

AxisWeights on_each_axis(double weight) { return {weight, weight, weight}; }

/// The weights of the factors that stand between the level solved along `axis` and the last one.
AxisWeights after(int axis, AxisWeights weights) {
  std::fill_n(weights.begin(), axis + 1, 0);
  return weights;
}

/// Solves Π (m + w_a A_a)/m x = v/m in place, where x has the `data` on the boundary.
void solve_factors(SplitEquation& equation, const AxisWeights& weights, const Blend& data,
                   Field& v) {
  for (int axis = 0; axis < equation.dimensions(); ++axis) {
    const double w = weights[axis];
    if (axis > 0) equation.weigh(v, v);
    equation.data().add(axis, {w * data.start, w * data.frozen, w * data.end}, after(axis, weights),
                        v);
    equation.solve(axis, w, v);
  }
}

/// Sets `v` to m Π (m + w_a A_a)/m uⁿ, and spoils `u`.
void multiply_factors(SplitEquation& equation, const AxisWeights& weights, Field& u, Field& v) {
  for (int axis = equation.dimensions() - 1; axis >= 0; --axis) {
    equation.weigh(u, v);
    equation.add_product(axis, weights[axis], u, v);
    equation.data().add(axis, {.start = -weights[axis]}, after(axis, weights), v);
    if (axis > 0) equation.unweigh(v, u);
  }
}

/// s += δ²s/12 along `axis`. Rows next to a Dirichlet side are left alone, for the source is not
/// known on it; an error of h² there is one of h⁴ in the solution.
void average_source(SplitEquation& equation, int axis, double weight, Field& s, Field& work) {
  const Stencil& a = equation.stencil();
  work.fill(0);
  equation.add_product(axis, weight, s, work);
  for (const bool is_upper : {false, true}) {
    if (!a.block->touches({axis, is_upper}) || a.unknowns.is_empty()) continue;
    const Index layer = is_upper ? a.unknowns.end[axis] - 1 : a.unknowns.begin[axis];
    for_each_point(a.unknowns.with(axis, layer, layer + 1), [&](const Index3& p) { work[p] = 0; });
  }
  add_scaled(s, 1, work);
}

}  // namespace

void peaceman_rachford(SplitEquation& equation, const SplitStep& step, Field& u) {
  const double half = step.dt / 2;
  Field& middle = step.work[0];
  // On the sides across x, u* = ½(1 − ½τA_y) uⁿ + ½(1 + ½τA_y) uⁿ⁺¹.
  const auto add_forcing = [&](const Blend& across_y, Field& v) {
    equation.add_source(half, v);
    equation.data().add(0, {.start = half / 2}, {0, -half, 0}, v);
    equation.data().add(0, {.end = half / 2}, {0, half, 0}, v);
    equation.data().add(1, across_y, {}, v);
  };
  equation.weigh(u, middle);
  equation.add_product(1, -half, u, middle);
  add_forcing({.start = half}, middle);
  equation.solve(0, half, middle);

  equation.weigh(middle, u);
  equation.add_product(0, -half, middle, u);
  add_forcing({.end = half}, u);
  equation.solve(1, half, u);
}

void douglas(SplitEquation& equation, const SplitStep& step, Field& u) {
  Field& rate = step.work[0];
  if (equation.can_fuse()) return equation.fused_douglas(step.dt, step.theta * step.dt, rate, u);
  equation.residual(u, rate);
  solve_factors(equation, on_each_axis(step.theta * step.dt),
                {.start = -1 / step.dt, .end = 1 / step.dt}, rate);
  equation.advance(step.dt, rate, u);
}

void dyakonov(SplitEquation& equation, const SplitStep& step, Field& u) {
  Field& v = step.work[0];
  multiply_factors(equation, on_each_axis((step.theta - 1) * step.dt), u, v);
  equation.add_source(step.dt, v);
  solve_factors(equation, on_each_axis(step.theta * step.dt), {.end = 1}, v);
  u.copy_from(v);
}

void douglas_rachford(SplitEquation& equation, const SplitStep& step, Field& u) {
  const double dt = step.dt;
  Field& v = step.work[0];
  equation.weigh(u, v);
  equation.add_source(dt, v);
  for (int axis = 0; axis < equation.dimensions(); ++axis) {
    if (axis > 0) equation.add_product(axis, -dt, u, v);
    equation.data().add(axis, {.start = dt}, {}, v);
  }
  for (int axis = 0; axis < equation.dimensions(); ++axis) {
    if (axis > 0) {
      equation.weigh(v, v);
      equation.add_product(axis, dt, u, v);
    }
    equation.data().add(axis, {.start = -dt, .end = dt}, after(axis, on_each_axis(dt)), v);
    equation.solve(axis, dt, v);
  }
  u.copy_from(v);
}

void split_predictor_corrector(SplitEquation& equation, const SplitStep& step, Field& u) {
  const double dt = step.dt;
  Field& middle = step.work[0];
  equation.weigh(u, middle);
  equation.add_source(dt / 2, middle);
  solve_factors(equation, on_each_axis(dt / 2), {.start = 0.5, .end = 0.5}, middle);

  equation.weigh(u, u);
  equation.add_source(dt, u);
  for (int axis = 0; axis < equation.dimensions(); ++axis) {
    equation.add_product(axis, -dt, middle, u);
    equation.data().add(axis, {.start = dt / 2, .end = dt / 2}, {}, u);
  }
  equation.unweigh(u, u);
}

/// The level θv_a + (1 − θ)v_{a−1}, on which A_a acts, is ahead of the solution at tⁿ + θτ by
/// (1 − θ)τ along the axes that are done, and behind it by θτ along the rest. So are its data.
void locally_one_dimensional(SplitEquation& equation, const SplitStep& step, Field& u) {
  const double newer = step.theta * step.dt;
  const double older = step.dt - newer;
  const int count = equation.dimensions();
  Field& v = step.work[0];
  AxisWeights lag = on_each_axis(newer);
  equation.react(step.dt / 2, step.theta, u, v);
  for (int turn = 0; turn < count; ++turn) {
    const int axis = step.number % 2 == 0 ? turn : count - 1 - turn;
    lag[axis] = 0;
    equation.weigh(u, v);
    equation.add_product(axis, -older, u, v);
    equation.data().add(axis, {.start = older, .end = newer}, lag, v);
    equation.solve(axis, newer, v);
    u.copy_from(v);
    lag[axis] = -older;
  }
  equation.react(step.dt / 2, step.theta, u, v);
}

void mitchell_fairweather(SplitEquation& equation, const SplitStep& step, Field& u) {
  Field& v = step.work[0];
  Field& source = step.work[1];
  const double m = *equation.terms().capacity.expr.constant();
  AxisWeights older{};
  AxisWeights newer{};
  source.fill(0);
  equation.add_source(step.dt, source);
  for (int axis = 0; axis < equation.dimensions(); ++axis) {
    const double h = equation.stencil().block->grid().axes[axis].width(0);
    // M = 1 + average·A
    const double average = -h * h / (12 * *equation.terms().diffusivity[axis].expr.constant());
    older[axis] = m * average - step.dt / 2;
    newer[axis] = m * average + step.dt / 2;
    average_source(equation, axis, average, source, v);
  }
  multiply_factors(equation, older, u, v);
  add_scaled(v, 1, source);
  solve_factors(equation, newer, {.end = 1}, v);
  u.copy_from(v);
}

}  // namespace courant
