#include "models/hyperbolic/boundary_part.hpp"

#include <algorithm>
#include <cmath>

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/state_formulas.hpp"

namespace courant {
namespace {

/// How far each axis's term, and then the source, is ahead of the time of the data.
const Names lead_variables{"#lead_x", "#lead_y", "#lead_z", "#lead_source"};
constexpr std::size_t source_lead = 3;

Box ghost_box(const Block& block, Side side, Index ghosts) {
  const Index first = side.is_upper ? block.count()[side.axis] : -ghosts;
  return block.box().with(side.axis, first, first + ghosts);
}

/// The ghosts' lattice, flattened onto the side.
Lattice on_side(const Block& block, Side side, const Box& ghosts) {
  Lattice lattice(block, ghosts);
  const Axis& axis = block.grid().axes[side.axis];
  std::ranges::fill(lattice.positions[side.axis], side.is_upper ? axis.max() : axis.min());
  return lattice;
}

/// 1 where `part` applies: its own condition holds, and no earlier one does.
Formula coverage(const std::vector<GhostRule>& rules, std::size_t part) {
  Formula covered = rules[part].where.value_or(Formula{1, rules.front().where->origin});
  for (std::size_t earlier = part; earlier-- > 0;) {
    covered.expr = choose(rules[earlier].where->expr, 0, covered.expr);
  }
  return covered;
}

/// A sweep in mid-step sees a state that the other terms have carried ahead or left behind. Data
/// for it must have the same offset, q − Σ lead·∂f/∂x + lead·s, or the side is only first order
/// (LeVeque 1986).
std::vector<Expr> split_state(const HyperbolicSettings& settings, const Grid& grid, Side side,
                              const std::vector<Expr>& values) {
  const LawFormulas& law = settings.law->formulas();
  std::vector<Expr> state = substitute(law.conserved, law.fields, values);
  const auto add = [&](const Expr& lead, const std::vector<Expr>& terms) {
    for (std::size_t c = 0; c < terms.size(); ++c) state[c] = state[c] + lead * terms[c];
  };
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (axis == side.axis) continue;
    add(-Expr::variable(lead_variables[axis]), flux_derivative(law, grid, axis, values));
  }
  add(Expr::variable(lead_variables[source_lead]),
      substitute(expressions_of(settings.source), law.fields, values));
  return state;
}

Expr courant_rate_of(const HyperbolicSettings& settings, const Grid& grid,
                     const std::vector<Expr>& values) {
  const LawFormulas& law = settings.law->formulas();
  Expr rate;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const Expr along =
        substitute(law.speed[axis], law.fields, values) / grid.axes[axis].smallest_spacing();
    const bool is_sum = settings.scheme.courant_norm() == CourantNorm::sum;
    rate = is_sum ? rate + along : choose(less(rate, along), along, rate);
  }
  return rate;
}

/// The groups of formulas in the data's sampler. Each has one per field, but for the last.
enum Group {
  values_group,        ///< the fields as given
  state_group,         ///< their conserved state
  split_values_group,  ///< the fields of the `split_state`
  split_state_group,
  courant_rate_group
};

std::vector<Formula> data_formulas(const HyperbolicSettings& settings, const Grid& grid, Side side,
                                   const GhostRule& rule) {
  const LawFormulas& law = settings.law->formulas();
  const std::vector<Expr> values = expressions_of(rule.values);
  const bool is_offset = (settings.scheme.is_split() || settings.scheme.has_cross_terms) &&
                         rule.kind != GhostRule::Kind::copy;
  const std::vector<Expr> state = is_offset ? split_state(settings, grid, side, values)
                                            : substitute(law.conserved, law.fields, values);
  std::vector<Formula> formulas = with_conserved(law, rule.values);
  for (const Expr& value : substitute(law.primitive, law.state_variables(), state)) {
    formulas.push_back({value, ""});
  }
  for (const Expr& component : state) formulas.push_back({component, ""});
  formulas.push_back({courant_rate_of(settings, grid, values), ""});
  return formulas;
}

}  // namespace

BoundaryPart::BoundaryPart(const Block& block, const HyperbolicSettings& settings, Side side,
                           std::size_t part, Fault& fault)
    : law_(settings.law->formulas()),
      rule_(settings.sides[side.number()][part]),
      side_(side),
      ghosts_(ghost_box(block, side, settings.scheme.ghosts())),
      last_(side.is_upper ? block.count()[side.axis] - 1 : 0),
      node_gap_(block.grid().axes[side.axis].centering() == Centering::node ? 1 : 0),
      signs_(law_.fields.size(), 1),
      fault_(fault) {
  for (const int component : rule_.odd) signs_[component] = -1;
  const std::vector<GhostRule>& rules = settings.sides[side.number()];
  if (rules.size() > 1) {
    covered_.emplace(std::vector{coverage(rules, part)}, on_side(block, side, ghosts_));
  }
  if (rule_.values.empty()) return;

  std::vector<Program::Input> inputs = state_inputs(law_);
  for (const std::string& lead : lead_variables) inputs.push_back({lead, false});
  const bool is_exact = rule_.kind == GhostRule::Kind::exact;
  data_.emplace(data_formulas(settings, block.grid(), side, rule_),
                is_exact ? Lattice(block, ghosts_) : on_side(block, side, ghosts_), inputs);
  if (rule_.kind == GhostRule::Kind::copy) {
    copied_.assign(signs_.size(), std::vector<double>(ghosts_.count(0) + lanes));
  }
}

Index BoundaryPart::image_of(Index index) const {
  if (rule_.kind != GhostRule::Kind::mirror) return last_;
  const Index outward = side_.is_upper ? 1 : -1;
  return 2 * last_ - index + outward * (1 - node_gap_);
}

template <class Visit>
void BoundaryPart::for_each_covered(Index j, Index k, Visit&& visit) {
  const Index first = ghosts_.begin[0];
  if (covered_) covered_->evaluate(j, k);
  for (Index i = first; i < ghosts_.end[0]; ++i) {
    const double covered = covered_ ? covered_->values(0)[i - first] : 1;
    if (std::isnan(covered)) fault_.note(covered_->describe(0, i));
    if (covered != 0) visit(i);
  }
}

void BoundaryPart::copy_row(std::span<Field> state, Index j, Index k) {
  const Index from_j = side_.axis == 1 ? image_of(j) : j;
  const Index from_k = side_.axis == 2 ? image_of(k) : k;
  for (std::size_t c = 0; c < state.size(); ++c) {
    const double* from = state[c].row(from_j, from_k);
    double* to = state[c].row(j, k);
    const double sign = signs_[c];
    for_each_covered(j, k,
                     [&](Index i) { to[i] = sign * from[side_.axis == 0 ? image_of(i) : i]; });
  }
}

void BoundaryPart::set_times(const SplitTime& time) {
  // Level ghosts have no slope to predict from, so they take the sweep's mean: its middle value.
  const double start = time.axes[side_.axis];
  const double middle = start + 0.5 * time.sweep;
  if (covered_) covered_->set_time(middle);
  if (!data_) return;
  const double now = rule_.kind == GhostRule::Kind::exact ? start : middle;
  data_->set_time(now);
  const std::size_t first_lead = law_.fields.size();  // the state's inputs come before
  for (int axis = 0; axis < 3; ++axis) data_->set(first_lead + axis, time.axes[axis] - now);
  data_->set(first_lead + source_lead, time.source - now);
}

void BoundaryPart::evaluate_row(std::span<const Field> state, Index j, Index k) {
  for (std::size_t c = 0; c < copied_.size(); ++c) {
    for (Index i = 0; i < ghosts_.count(0); ++i) {
      Index3 image{ghosts_.begin[0] + i, j, k};
      image[side_.axis] = last_;
      copied_[c][i] = state[c][image];
    }
    data_->set_row(c, copied_[c].data());
  }
  data_->evaluate(j, k);
}

void BoundaryPart::prescribe_row(std::span<Field> state, Index j, Index k) {
  evaluate_row(state, j, k);
  const std::size_t count = state.size();
  for_each_covered(j, k, [&](Index i) {
    if (const auto problem = invalid_value(law_, *data_, i)) fault_.note(*problem);
    const auto value = [&](Group group, std::size_t c) {
      return data_->values(group * count + c)[i - ghosts_.begin[0]];
    };
    // The offset is an expansion in dt, which steep data can defeat.
    Group group = split_state_group;
    for (std::size_t c = 0; c < count; ++c) {
      if (!is_valid(law_, c, value(split_values_group, c))) group = state_group;
    }
    for (std::size_t c = 0; c < count; ++c) state[c].row(j, k)[i] = value(group, c);
  });
}

void BoundaryPart::fill(std::span<Field> state, const SplitTime& time) {
  set_times(time);
  for_each_row(ghosts_, [&](Index j, Index k) {
    if (data_) {
      prescribe_row(state, j, k);
    } else {
      copy_row(state, j, k);
    }
  });
}

void BoundaryPart::close_wall(std::span<Field> state, const SplitTime& time) {
  if (rule_.kind != GhostRule::Kind::mirror || node_gap_ == 0) return;
  set_times(time);
  for_each_row(ghosts_, [&](Index j, Index k) {
    for_each_covered(j, k, [&](Index i) {
      Index3 node{i, j, k};
      node[side_.axis] = last_;
      for (const int component : rule_.odd) state[component][node] = 0;
    });
  });
}

double BoundaryPart::courant_rate(std::span<const Field> state, double time) {
  if (!data_ && !covered_) return 0;
  set_times(SplitTime(time));
  double rate = 0;
  for_each_row(ghosts_, [&](Index j, Index k) {
    if (data_) evaluate_row(state, j, k);
    for_each_covered(j, k, [&](Index i) {
      if (!data_) return;
      if (const auto problem = invalid_value(law_, *data_, i)) fault_.note(*problem);
      const double* rates = data_->values(courant_rate_group * state.size());
      rate = std::max(rate, rates[i - ghosts_.begin[0]]);
    });
  });
  return rate;
}

}  // namespace courant
