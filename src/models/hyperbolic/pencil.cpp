#include "models/hyperbolic/pencil.hpp"

#include <algorithm>
#include <utility>

namespace courant {

Pencil::Pencil(const Block& block, int component_count, Index ghost_cells, bool in_place)
    : components(component_count),
      block_(block),
      layout_(block.count(), block.dimensions(), ghost_cells),
      ghosts_(ghost_cells),
      in_place_(in_place),
      scratch_(((9 + Index{spare_count} + 2 * components) * components + 4) * Rows::pitch) {
  double* next = scratch_.data() + Rows::pitch;  // stages read neighbours before entry 0
  const auto take = [&](Index rows) {
    return Rows{std::exchange(next, next + rows * Rows::pitch)};
  };
  for (Rows* rows : {&state, &primitive, &lower, &flux}) *rows = take(components);
  marks = take(2);
  for (Rows* rows : {&remainder, &speeds, &strengths}) *rows = take(components);
  for (Rows& rows : spare) rows = take(components);
  basis = take(2 * components * (components + 1));
}

void Pencil::aim(int direction, double length) {
  axis = direction;
  dt = length;
  stride = axis == 0 ? 1 : lanes;
  pack_step_ = axis == 0 ? lanes : layout_.stride[axis];
  // Short pencils stay in the nearest cache; long ones spend less on their ghosts.
  const Index across = ghosts_ <= 2 ? 32 : Rows::capacity / line_doubles - 2 * ghosts_;
  longest_ = axis == 0 ? 256 : across;

  const Axis& line = block_.grid().axes[axis];
  auto& [known_dt, ratios] = ratios_[axis];
  if (known_dt == dt && !ratios.empty()) return;
  known_dt = dt;
  const Index count = block_.count()[axis];
  const Index cells = line.is_uniform() ? std::min(longest_, count) : count;
  ratios.resize((cells + 2 * ghosts_) * stride + lanes);
  for (Index i = 0; i < cells + 2 * ghosts_; ++i) {
    const double width = line.width(line.is_uniform() ? 0 : block_.offset()[axis] + i - ghosts_);
    std::fill_n(&ratios[i * stride], stride, dt / width);
  }
}

Index3 Pencil::move_to(const Index3& place, const Box& box,
                       std::span<const Field* const> upcoming) {
  origin = place;
  length_ = std::min(longest_, box.end[axis] - place[axis]);
  width_ = axis == 0 ? 1 : std::min(lanes, box.end[0] - place[0]);
  ratio = &ratios_[axis].values[block_.grid().axes[axis].is_uniform() ? 0 : place[axis] * stride];
  carry_ghosts();

  // Along the line first, then across x, y and z.
  Index3 next = place;
  next[axis] += length_;
  int carried = axis;
  for (int across = 0; across < 3 && next[carried] >= box.end[carried]; ++across) {
    if (across == axis) continue;
    next[carried] = box.begin[carried];
    next[across] += across == 0 ? lanes : 1;
    carried = across;
  }
  const bool is_last = next[carried] >= box.end[carried];

  // A short row takes too little time for memory to deliver the next, so it fetches one further on.
  const Index lead = axis == 0 && length_ == box.count(0) ? layout_.stride[1] : 0;
  const Index start =
      layout_.offset(is_last ? place : next) + lead - ghosts_ * layout_.stride[axis];
  ahead_.clear();
  for (const Field* field : upcoming) ahead_.push_back(field->data() + start);
  return is_last ? box.end : next;
}

void Pencil::carry_ghosts() {
  carried_ = in_place_ && origin[axis] > 0 ? ghosts_ * stride : 0;
  if (carried_ == 0) return;
  for (int c = 0; c < components; ++c) {
    for (double* row : {state[c], primitive[c]})
      std::copy_n(row + longest_ * stride, carried_, row);
  }
}

Index3 Pencil::cell_at(Index entry) const {
  Index3 cell = origin;
  cell[axis] += entry / stride - ghosts_;
  cell[0] += entry % stride;
  return cell;
}

bool Pencil::owns(Index entry) const {
  return entry >= cells().begin && entry < cells().end && entry % stride < width_;
}

}  // namespace courant
