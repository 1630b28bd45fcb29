#include "models/hyperbolic/gas/shock_sensor.hpp"

namespace courant {

ShockSensor::ShockSensor(const Block& block, Index ghosts)
    : block_(block),
      halo_(block),
      energy_(Layout(block.count(), block.dimensions(), ghosts)),
      jumps_(energy_.layout()) {}

void ShockSensor::sense(std::span<Field> state, GhostCells& ghost_cells, double time) {
  for (int axis = 0; axis < block_.dimensions(); ++axis) {
    ghost_cells.fill(state, axis, SplitTime(time));
  }
  find_internal_energy(state);
  find_jumps();
  halo_.exchange({&jumps_, 1});
  for (int axis = 0; axis < block_.dimensions(); ++axis) mirror_jumps(axis);
}

void ShockSensor::mark_faces(const Pencil& pencil, Span faces) const {
  const Pack own_axis(1 << pencil.axis);
  double* marks = pencil.marks[0];
  pencil.gather_from<1>(0, {&jumps_}, [&](Index n, auto read) {
    const Pack jumps = read(0);
    store(marks + n, select(jumps != Pack(0) && jumps != own_axis, Pack(1), Pack(0)));
  });
  for_each_pack(faces, [&](Index n) {
    store(marks + n, max(load(marks + n), load(marks + n + pencil.stride)));
  });
}

void ShockSensor::find_internal_energy(std::span<const Field> state) {
  Box box = block_.box();
  for (int axis = 1; axis < block_.dimensions(); ++axis)
    box = box.with(axis, -1, box.end[axis] + 1);
  const std::span<const Field> momentum = state.subspan(1, state.size() - 2);
  for_each_row(box, [&](Index j, Index k) {
    const Index row = energy_.layout().offset({0, j, k});
    for (Index n = row - 1; n <= row + box.end[0]; n += lanes) {
      Pack square(0);
      for (const Field& part : momentum) square += load(part.data() + n) * load(part.data() + n);
      store(energy_.data() + n,
            load(state.back().data() + n) - 0.5 * square / load(state.front().data() + n));
    }
  });
}

void ShockSensor::find_jumps() {
  constexpr double threshold = 1.5;
  const Index3 stride = energy_.layout().stride;
  const int dimensions = block_.dimensions();
  const Index count = block_.count()[0];
  for_each_row(block_.box(), [&](Index j, Index k) {
    const double* energy = energy_.row(j, k);
    double* row = jumps_.row(j, k);
    for (Index i = 0; i < count; i += lanes) {
      const Pack here = load(energy + i);
      Pack jumps(0);
      for (int axis = 0; axis < dimensions; ++axis) {
        const Pack below = load(energy + i - stride[axis]);
        const Pack above = load(energy + i + stride[axis]);
        const Mask is_jump =
            max(below, above) > threshold * here || here > threshold * min(below, above);
        jumps += select(is_jump, Pack(1 << axis), Pack(0));
      }
      store(row + i, jumps);
    }
  });
}

/// Beyond the domain's sides, so that a wall's ghosts are treated like their images. It goes a
/// layer at a time, as the images in a thin block are the other side's ghosts.
void ShockSensor::mirror_jumps(int axis) {
  const Index gap = block_.grid().axes[axis].centering() == Centering::node ? 0 : 1;
  for (Index layer = 1; layer <= jumps_.layout().ghost[axis]; ++layer) {
    for (const bool is_upper : {false, true}) {
      if (!block_.touches({axis, is_upper})) continue;
      const Index ghost = is_upper ? block_.count()[axis] - 1 + layer : -layer;
      const Index to_image = (is_upper ? -1 : 1) * (2 * layer - gap) * jumps_.layout().stride[axis];
      for_each_point(block_.box().with(axis, ghost, ghost + 1), [&](const Index3& point) {
        double* jumps = &jumps_[point];
        *jumps = jumps[to_image];
      });
    }
  }
}

}  // namespace courant
