#include "models/hyperbolic/boundary_part.hpp"

#include <algorithm>
#include <cmath>

#include "models/hyperbolic/side_formulas.hpp"
#include "models/hyperbolic/state_formulas.hpp"

namespace courant {
namespace {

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

/// The coordinate across `side` of the layer `depth` points inside the last; ghosts are below 0.
double layer_position(const Block& block, Side side, Index depth) {
  const Index index = side.is_upper ? block.count()[side.axis] - 1 - depth : depth;
  return Lattice(block, block.box().with(side.axis, index, index + 1)).positions[side.axis].front();
}

/// From the side to each layer of ghosts.
std::vector<double> ghost_distances(const Block& block, Side side, Index layers) {
  const Axis& axis = block.grid().axes[side.axis];
  const double edge = side.is_upper ? axis.max() : axis.min();
  std::vector<double> distances;
  for (Index layer = 1; layer <= layers; ++layer) {
    distances.push_back(layer_position(block, side, -layer) - edge);
  }
  return distances;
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
  const bool is_exact = rule_.kind == GhostRule::Kind::exact;
  const Lattice lattice = is_exact ? Lattice(block, ghosts_) : on_side(block, side, ghosts_);
  rate_.emplace(std::vector{side_courant_rate(settings, block.grid(), rule_)}, lattice, inputs);
  for (const std::string& lead : lead_variables()) inputs.push_back({lead, false});
  nearest_.assign(signs_.size(), std::vector<double>(ghosts_.count(0) + lanes));
  prescribed_ = nearest_;
  is_level_ = !is_exact;
  std::vector<Expr> shift;
  if (is_continued(settings, block.grid(), side, rule_)) {
    is_level_ = false;
    distances_ = ghost_distances(block, side, settings.scheme.ghosts());
    inward_step_ = layer_position(block, side, 1) - layer_position(block, side, 0);
    continuation_.assign(nearest_.size() + 1, nearest_.front());
    for (const std::string& name : continuation_variables(law_)) inputs.push_back({name, true});
    shift = continuation(settings, block.grid(), side, rule_);
  }
  data_.emplace(side_data(settings, block.grid(), side, rule_, shift), lattice, inputs);
  if (rule_.kind == GhostRule::Kind::characteristic) {
    incoming_.emplace(law_, rule_.matrix, side, lattice);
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
  const double now = is_level_ ? middle : start;
  data_->set_time(now);
  rate_->set_time(now);
  if (incoming_) incoming_->set_time(now);
  const std::size_t first_lead = law_.fields.size();  // the state's inputs come before
  for (int axis = 0; axis < 3; ++axis) data_->set(first_lead + axis, time.axes[axis] - now);
  data_->set(first_lead + time.axes.size(), time.source - now);
}

void BoundaryPart::set_continuation(std::span<const Field> state, Index j, Index k) {
  for (Index i = 0; i < ghosts_.count(0); ++i) {
    Index3 inner{ghosts_.begin[0] + i, j, k};
    continuation_.back()[i] = distances_[std::abs(inner[side_.axis] - last_) - 1];
    inner[side_.axis] = last_ + (side_.is_upper ? -1 : 1);
    for (std::size_t c = 0; c < state.size(); ++c) {
      continuation_[c][i] = (state[c][inner] - nearest_[c][i]) / inward_step_;
    }
  }
  std::size_t input = state.size() + lead_variables().size();
  for (const std::vector<double>& row : continuation_) data_->set_row(input++, row.data());
}

void BoundaryPart::evaluate_row(std::span<const Field> state, Index j, Index k) {
  for (std::size_t c = 0; c < nearest_.size(); ++c) {
    for (Index i = 0; i < ghosts_.count(0); ++i) {
      Index3 image{ghosts_.begin[0] + i, j, k};
      image[side_.axis] = last_;
      nearest_[c][i] = state[c][image];
    }
    data_->set_row(c, nearest_[c].data());
    rate_->set_row(c, nearest_[c].data());
  }
  if (!continuation_.empty()) set_continuation(state, j, k);
  data_->evaluate(j, k);
}

void BoundaryPart::prescribe_row(std::span<Field> state, Index j, Index k) {
  evaluate_row(state, j, k);
  const std::size_t count = state.size();
  const Index first = ghosts_.begin[0];
  for_each_covered(j, k, [&](Index i) {
    if (const auto problem = invalid_value(law_, *data_, i)) fault_.note(*problem);
    const auto value = [&](SideGroup group, std::size_t c) {
      return data_->values(static_cast<std::size_t>(group) * count + c)[i - first];
    };
    // The offset is an expansion in dt and h, which steep data can defeat.
    SideGroup group = SideGroup::split_state;
    for (std::size_t c = 0; c < count; ++c) {
      if (!is_valid(law_, c, value(SideGroup::split_values, c))) group = SideGroup::state;
    }
    for (std::size_t c = 0; c < count; ++c) prescribed_[c][i - first] = value(group, c);
  });
  if (incoming_) incoming_->filter(nearest_, prescribed_, j, k);
  for_each_covered(j, k, [&](Index i) {
    for (std::size_t c = 0; c < count; ++c) state[c].row(j, k)[i] = prescribed_[c][i - first];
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
    if (data_) {
      evaluate_row(state, j, k);
      rate_->evaluate(j, k);
    }
    for_each_covered(j, k, [&](Index i) {
      if (!data_) return;
      if (const auto problem = invalid_value(law_, *data_, i)) fault_.note(*problem);
      const double here = rate_->values(0)[i - ghosts_.begin[0]];
      if (std::isnan(here) && std::isfinite(nearest_[0][i - ghosts_.begin[0]])) {
        fault_.note(rate_->describe(0, i));
      }
      rate = std::max(rate, here);
    });
  });
  return rate;
}

}  // namespace courant
