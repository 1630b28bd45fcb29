#include "models/parabolic/adi/split_equation.hpp"

#include "models/diffusion/meter.hpp"
#include "models/parabolic/adi/assign_rows.hpp"

namespace courant {
namespace {

template <class Value>
Coefficient tabulate(const Index3& count, const Varies& varies, Value&& value) {
  Coefficient table(count, varies);
  for_each_point(table.stored(), [&](const Index3& point) { table[point] = value(point); });
  return table;
}

/// a + weight·b
Coefficient sum(const Index3& count, const Coefficient& a, double weight, const Coefficient& b) {
  return tabulate(count, a.varies() | b.varies(),
                  [&](const Index3& p) { return a[p] + weight * b[p]; });
}

}  // namespace

SplitEquation::SplitEquation(SemiDiscrete& system, std::size_t field, Reaction reaction)
    : system_(system), field_(field), where_(reaction) {
  system.block().communicator().agree([&] {
    data_.emplace(system.block(), terms());
    if (dimensions() == 3) planes_ = WorkPlanes(system.discretization(field).layout());
  });
  const Formula& source = terms().source;
  if (reaction == Reaction::in_source || !terms().uses_field(source)) return;
  const Expr slope = source.expr.derivative(terms().field);
  decay_formula_ = {choose(less(slope, 0), -slope, 0), "the derivative of " + source.origin};
}

void SplitEquation::freeze(const Moments& times, const Vectors& state) {
  const double time = times[1];
  const bool changes = a_ == nullptr || !system_.has_constant_operator() ||
                       (decay_formula_ && terms().changes(*decay_formula_));
  measures_.reset();
  state_ = &state[field_];
  b_ = &system_.right_side(field_, time, state);
  if (changes) {
    const Index3& count = system_.block().count();
    factored_ = {};
    a_ = &system_.stencil(field_, time, state);
    const Coefficient& m = system_.capacity(field_, time, state);
    mass_ = tabulate(count, m.varies(), [&](const Index3& p) { return m[p] > 0 ? m[p] : 1; });
    if (decay_formula_)
      decay_ = system_.discretization(field_).in_rows(*decay_formula_, time, state_);
    reaction_ = sum(count, a_->reaction, 1, decay_);
  }
  data_->freeze(times, *state_, *a_, mass_);
}

void SplitEquation::residual(const Field& u, Field& r) {
  courant::residual(*a_, *b_, u, r);
  for (int axis = 0; axis < dimensions(); ++axis)
    data_->add(axis, {.start = 1, .frozen = -1}, {}, r);
  if (!decay_formula_) return;
  assign_rows(a_->unknowns, r, [&](Index j, Index k) {
    return [c = decay_.row(j, k), about = state_->row(j, k), x = u.row(j, k), y = r.row(j, k)](
               Index i) { return load(y + i) + c(i) * (load(about + i) - load(x + i)); };
  });
}

void SplitEquation::add_source(double weight, Field& v) {
  add_scaled(v, weight, *b_);
  for (int axis = 0; axis < dimensions(); ++axis) data_->add(axis, {.frozen = -weight}, {}, v);
  if (!decay_formula_) return;
  assign_rows(a_->unknowns, v, [&](Index j, Index k) {
    return [weight, c = decay_.row(j, k), about = state_->row(j, k), y = v.row(j, k)](Index i) {
      return load(y + i) + weight * c(i) * load(about + i);
    };
  });
}

void SplitEquation::add_product(int axis, double weight, const Field& u, Field& v) const {
  const FilledGhosts ghosts(system_.block(), u);
  const Index step = axis == 0 ? 1 : u.layout().stride[axis];
  const Coefficient none;
  const Coefficient& reaction = carries_reaction(axis) ? reaction_ : none;
  assign_rows(a_->unknowns, v, [&](Index j, Index k) {
    return [weight, step, lower = a_->lower[axis].row(j, k), upper = a_->upper[axis].row(j, k),
            c = reaction.row(j, k), x = u.row(j, k), y = v.row(j, k)](Index i) {
      const Pack centre = load(x + i);
      return load(y + i) + weight * (lower(i) * (centre - load(x + i - step)) +
                                     upper(i) * (centre - load(x + i + step)) + c(i) * centre);
    };
  });
}

void SplitEquation::weigh(const Field& u, Field& v) const { weigh_rows(mass_, a_->unknowns, u, v); }

void SplitEquation::unweigh(const Field& u, Field& v) const {
  assign_rows(a_->unknowns, v, [&](Index j, Index k) {
    return [m = mass_.row(j, k), x = u.row(j, k)](Index i) { return load(x + i) / m(i); };
  });
}

void SplitEquation::solve(int axis, double weight, Field& v) { factors(axis, weight).solve(v); }

LineSolver& SplitEquation::factors(int axis, double weight) {
  std::optional<Factored>& factored = factored_[axis];
  if (!factored || factored->weight != weight) {
    factored.reset();
    const auto factor = [&](const Coefficient& diagonal) {
      return Factored{weight, LineSolver(*a_, axis, weight, diagonal)};
    };
    factored = carries_reaction(axis) ? factor(sum(a_->layout.count, mass_, weight, reaction_))
                                      : factor(mass_);
  }
  return factored->solver;
}

[[gnu::flatten]] void SplitEquation::advance(double dt, const Field& rate, Field& u) {
  constexpr Index lookahead_rows = 2;
  const Box& box = a_->unknowns;
  if (box.is_empty()) {
    measures_ = Measures();
    return;
  }
  Meter meter(system_.block());
  const PackRange packs(box.begin[0], box.end[0]);
  Lookahead lookahead(*a_, box, lookahead_rows);
  for_each_row(box, [&](Index j, Index k) {
    lookahead.begin_row(j);
    const double* change = rate.row(j, k);
    double* values = u.row(j, k);
    Meter::Row sums = meter.begin_row();
    packs.for_each([&](Index i, const Mask& is_unknown) {
      lookahead.fetch(change + i);
      lookahead.fetch(values + i);
      Pack next = mul_add(Pack(dt), load(change + i), load(values + i));
      store(values + i, next);
      sums.add(i, next, is_unknown);
    });
    lookahead.fetch_gap(change);
    lookahead.fetch_gap(values);
    meter.end_row(j, k, sums);
  });
  measures_ = meter.measures();
}

void SplitEquation::fused_douglas(double dt, double weight, Field& rate, Field& u) {
  rows_.set(*a_, *b_, mass_, {system_.has_constant_operator(), system_.has_constant_right_side()});
  const PlaneSweep sweep(*a_, rows_, mass_,
                         {&factors(0, weight), &factors(1, weight), &factors(2, weight)});
  if (sweep.can_step_in_place()) {
    measures_ = sweep.step_in_place(dt, u, planes_);
    return;
  }
  for (int axis = sweep.start(u, rate); axis < 3; ++axis) {
    if (axis > 0) weigh(rate, rate);
    solve(axis, weight, rate);
  }
  advance(dt, rate, u);
}

void SplitEquation::react(double dt, double theta, Field& u, Field& work) {
  weigh(u, work);
  add_source(dt, work);
  assign_rows(a_->unknowns, u, [&](Index j, Index k) {
    return [dt, theta, m = mass_.row(j, k), c = reaction_.row(j, k), x = u.row(j, k),
            y = work.row(j, k)](Index i) {
      return (load(y + i) - (1 - theta) * dt * c(i) * load(x + i)) / (m(i) + theta * dt * c(i));
    };
  });
}

}  // namespace courant
