#include "models/hyperbolic/cross_terms.hpp"

#include <utility>

namespace courant {

CrossTerms::CrossTerms(const Law& law, Pencil& pencil, GhostCells& ghost_cells, Source* source,
                       const Layout& layout)
    : law_(law),
      pencil_(pencil),
      ghost_cells_(ghost_cells),
      source_(source),
      advanced_(pencil.block().dimensions() + (source != nullptr ? 1 : 0)) {
  for (std::vector<Field>& fields : advanced_) {
    for (int c = 0; c < law.components(); ++c) fields.emplace_back(layout);
  }
}

void CrossTerms::prepare(std::span<Field> state, const Step& step) {
  const int dimensions = pencil_.block().dimensions();
  for (std::vector<Field>& fields : advanced_) {
    for (Field& field : fields) field.fill(0);
  }
  SplitTime start(step.time);
  start.sweep = step.dt;
  for (int axis = 0; axis < dimensions; ++axis) {
    ghost_cells_.fill(state, axis, start);
    add_differences(state, axis, step.dt);
  }
  advance(state, step);
  for (int axis = 0; axis < dimensions; ++axis) {
    SplitTime time(step.time + 0.5 * step.dt);
    time.axes[axis] = step.time;
    time.sweep = step.dt;
    ghost_cells_.fill(advanced_[axis], axis, time);
  }
}

void CrossTerms::add_differences(std::span<const Field> state, int axis, double dt) {
  pencil_.aim(axis, dt);
  pencil_.traverse(pencil_.block().box(), {}, [&] {
    law_.load_pencil(pencil_, state);
    law_.physical_flux(pencil_, pencil_.state, pencil_.flux, pencil_.cells(1), At::cells);
    const Index stride = pencil_.stride;
    for (int row = 0; row < pencil_.components; ++row) {
      const double* flux = pencil_.flux[row];
      double* change = pencil_.lower[row];
      for_each_pack(pencil_.cells(), [&](Index n) {
        const Pack difference = load(flux + n + stride) - load(flux + n - stride);
        store(change + n, 0.25 * load(pencil_.ratio + n) * difference);
      });
      for (int other = 0; other < std::ssize(advanced_); ++other) {
        if (other == axis) continue;
        Field& sum = advanced_[other][law_.component(axis, row)];
        double* old = pencil_.marks[0];
        pencil_.gather<1>({&sum}, [&](Index n, auto read) { store(old + n, read(0)); });
        pencil_.scatter(sum, 0, [&](Index n) { return load(old + n) + load(change + n); });
      }
    }
  });
}

void CrossTerms::advance(std::span<const Field> state, const Step& step) {
  const Box box = pencil_.block().box();
  for_each_row(box, [&](Index j, Index k) {
    if (source_ != nullptr) source_->evaluate(state, step.time, j, k);
    for (std::vector<Field>& fields : advanced_) {
      for (int c = 0; c < law_.components(); ++c) {
        double* row = fields[c].row(j, k);
        for (Index i = 0; i < box.end[0]; i += lanes) {
          Pack value = load(state[c].row(j, k) + i) - load(row + i);
          if (source_ != nullptr) value += 0.5 * step.dt * load(source_->values(c) + i);
          store(row + i, value);
        }
      }
    }
  });
}

void CrossTerms::load_advanced() {
  std::swap(pencil_.state, pencil_.spare[spare]);
  law_.load_pencil(pencil_, advanced_[pencil_.axis]);
  std::swap(pencil_.state, pencil_.spare[spare]);
}

}  // namespace courant
