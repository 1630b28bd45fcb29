#include "models/hyperbolic/transport/implicit/step_equations.hpp"

#include <fmt/format.h>

#include <cmath>

#include "models/hyperbolic/formula/eigensystem.hpp"
#include "models/hyperbolic/stiff/feedback.hpp"

namespace courant {
namespace {

SmallMatrix identity_matrix(std::size_t size) {
  SmallMatrix matrix(size * size);
  for (std::size_t i = 0; i < size; ++i) matrix[i * (size + 1)] = 1;
  return matrix;
}

}  // namespace

Index3 point_in_slot(Index3 point, int slot) {
  if (slot == own_slot) return point;
  const Side side = Side::numbered(slot - 1);
  point[side.axis] += side.is_upper ? 1 : -1;
  return point;
}

StepEquations::StepEquations(const Block& block, const Transport& transport,
                             const ImplicitMethod& method, const std::vector<Field>& state)
    : block_(block),
      transport_(transport),
      method_(method),
      state_(state),
      size_(transport.components()),
      sides_(transport),
      identity_(identity_matrix(size_)),
      equations_(size_, block.dimensions()),
      part_(equations_),
      blended_(size_) {
  for (int axis = 0; axis < block.dimensions(); ++axis) {
    matrices_.emplace_back(transport.grid, Names{}, transport.matrices[axis]);
  }
  if (!transport.source.empty()) {
    source_.emplace(transport.grid, transport.fields, transport.source, true);
  }
  if (AveragedSource::is_needed(transport)) averaged_.emplace(block, transport, state[0].layout());
}

void StepEquations::prepare(const Step& step) {
  step_ = step;
  if (averaged_) averaged_->evaluate(state_, middle());
}

bool StepEquations::has_constant_weights() const {
  std::vector<Formula> used = slopes_of(transport_.source, transport_.fields);
  for (const std::vector<Formula>& entries : transport_.matrices) used = joined(used, entries);
  for (const std::vector<TransportSide>& parts : transport_.sides) {
    for (const TransportSide& part : parts) {
      used = joined(used, slopes_of(part.values, transport_.fields));
      if (part.where) used.push_back(*part.where);
    }
  }
  return std::ranges::none_of(used, [&](const Formula& formula) {
    return formula.expr.depends_on("t") || transport_.uses_fields(formula);
  });
}

const PointEquations& StepEquations::at(const Index3& point, const Step& step) {
  step_ = step;
  point_ = point;
  place_.index = block_.global(point);
  for (int axis = 0; axis < block_.dimensions(); ++axis) {
    place_.position[axis] = block_.grid().axes[axis].position(place_.index[axis]);
  }
  equations_.clear();
  is_held_ = false;
  if (method_.differencing == Differencing::box) {
    add_boxes();
  } else {
    add_point(equations_);
  }
  for (int number = 0; number < 2 * block_.dimensions(); ++number) {
    if (is_at(Side::numbered(number))) hold_node(Side::numbered(number));
  }
  return equations_;
}

bool StepEquations::suits_splitting(const Index3& point, const Step& step, double rate) {
  constexpr double short_step = 2;  // as a Courant number
  omits_all_ = true;
  const std::vector<double> flow = at(point, step).right();
  omits_all_ = false;
  if (is_held_) return false;
  double crossings = 0;
  for (int axis = 0; axis < block_.dimensions(); ++axis) {
    const double speed = fastest_rate(matrix(axis, place_, middle()), size_);
    crossings = std::max(crossings, speed / gap({axis, true}));
  }
  if (crossings * step.dt <= short_step) return true;
  if (rate <= crossings) return false;
  const std::vector<double>& both = at(point, step).right();
  for (int c = 0; c < size_; ++c) {
    if (std::abs(flow[c]) < 0.1 * std::abs(both[c] - flow[c])) return true;
  }
  return false;
}

bool StepEquations::is_at(Side side) const {
  return point_[side.axis] == (side.is_upper ? block_.count()[side.axis] - 1 : 0) &&
         block_.touches(side);
}

double StepEquations::gap(Side side) const {
  const Axis& axis = block_.grid().axes[side.axis];
  if (axis.is_uniform()) return side.is_upper ? axis.smallest_spacing() : -axis.smallest_spacing();
  return axis.position(place_.index[side.axis] + (side.is_upper ? 1 : -1)) -
         place_.position[side.axis];
}

std::span<const double> StepEquations::state(const Blend& blend) {
  const Index3 other = point_in_slot(point_, blend.slot);
  for (int c = 0; c < size_; ++c) {
    blended_[c] = (1 - blend.share) * state_[c][point_] + blend.share * state_[c][other];
  }
  return blended_;
}

MatrixView StepEquations::matrix(int axis, const Place& place, double time) {
  matrices_[axis].evaluate(place, time);
  return matrices_[axis].values();
}

const StepEquations::Waves& StepEquations::waves_from(Side side, const Place& place, double time) {
  const MatrixView a = matrix(side.axis, place, time);
  if (std::ranges::equal(a, decomposed_)) return waves_[side.is_upper];
  const Eigensystem system(a);
  if (!system.defect.empty()) {
    throw bad_input(fmt::format("the system is not hyperbolic at {}: its matrix {}",
                                matrices_[side.axis].describe(place, time), system.defect));
  }
  decomposed_.assign(a.begin(), a.end());
  waves_.fill({0, SmallMatrix(a.size()), SmallMatrix(a.size())});
  const double still = 1e-12 * system.fastest();
  for (int k = 0; k < size_; ++k) {
    const double speed = system.speeds[k];
    if (std::abs(speed) <= still) continue;
    Waves& waves = waves_[speed < 0];
    ++waves.count;
    for (int entry = 0; entry < size_ * size_; ++entry) {
      const double part = system.projector(k, entry);
      waves.projector[entry] += part;
      waves.matrix[entry] += speed * part;
    }
  }
  return waves_[side.is_upper];
}

void StepEquations::add_term(PointEquations& to, int slot, double factor, MatrixView matrix) {
  to.add_weights(slot, method_.theta * step_.dt * factor, matrix);
  to.add_right(-step_.dt * factor, matrix, state({slot, 1}));
}

void StepEquations::add_one_sided(PointEquations& to, Side towards, MatrixView matrix) {
  add_term(to, slot_towards(towards), 1 / gap(towards), matrix);
  add_term(to, own_slot, -1 / gap(towards), matrix);
}

void StepEquations::add_change(PointEquations& to, const Blend& blend, const Place& place) {
  to.add_weights(own_slot, 1 - blend.share, identity_);
  to.add_weights(blend.slot, blend.share, identity_);
  if (!source_ || omits_all_) return;
  // The two points between which the equation holds, each with its share of the step's source.
  std::array ends{Blend{own_slot, 1 - blend.share}, blend};
  for (auto& [slot, share] : ends) {
    share *= step_.dt * (omitted_ != nullptr ? 1 - (*omitted_)[point_in_slot(point_, slot)] : 1);
  }
  const double span = ends[0].share + ends[1].share;
  if (span == 0 && step_.dt > 0) return;
  source_->evaluate(place, middle(), state(blend));
  if (!averaged_) {
    const double factor = -method_.theta * span;
    to.add_weights(own_slot, factor * (1 - blend.share), source_->slopes());
    to.add_weights(blend.slot, factor * blend.share, source_->slopes());
    to.add_right(span, identity_, source_->values());
    return;
  }
  for (const auto& [slot, share] : ends) {
    if (share == 0) continue;
    const std::span<const double> means = averaged_->at(point_in_slot(point_, slot));
    to.add_weights(slot, -method_.theta * share, means.subspan(size_));
    to.add_right(share, identity_, means.first(size_));
  }
}

void StepEquations::find_mismatch(PointFormulas& data, const Blend& blend, const Place& place,
                                  double theta) {
  part_.clear();
  part_.add_weights(own_slot, theta, identity_);
  part_.add_right(-1, identity_, state({}));
  if (theta < 1) {
    data.evaluate(place, step_.time, state(blend));
    part_.add_right(1 - theta, identity_, data.values());
  }
  data.evaluate(place, step_.time + step_.dt, state(blend));
  part_.add_right(theta, identity_, data.values());
  part_.add_weights(own_slot, -theta * (1 - blend.share), data.slopes());
  part_.add_weights(blend.slot, -theta * blend.share, data.slopes());
}

void StepEquations::add_point(PointEquations& to) {
  add_change(to, {}, place_);
  for (int axis = 0; axis < block_.dimensions(); ++axis) {
    if (is_at({axis, false}) || is_at({axis, true})) {
      add_side(to, {axis, is_at({axis, true})});
    } else {
      add_interior(to, axis);
    }
  }
}

void StepEquations::add_interior(PointEquations& to, int axis) {
  const MatrixView a = matrix(axis, place_, middle());
  if (method_.differencing == Differencing::upwind) {
    add_one_sided(to, {axis, a[0] < 0}, a);
    return;
  }
  const double factor = 1 / (gap({axis, true}) - gap({axis, false}));
  add_term(to, slot_towards({axis, true}), factor, a);
  add_term(to, slot_towards({axis, false}), -factor, a);
}

}  // namespace courant
