#include "study/analysis/line_sample.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formula/program.hpp"
#include "io/snapshot_reader.hpp"
#include "models/hyperbolic/hyperbolic_model.hpp"
#include "study/analysis/small_grid.hpp"
#include "study/patch.hpp"

namespace courant {
namespace {

Grid grid_of_lines(Grid grid, int axis) {
  constexpr Index most_cells = Index{1} << 18;
  constexpr std::array<Index, 3> most_along{most_cells, most_cells / 64, most_cells / 64};
  constexpr std::array<Index, 3> most_across{1, 64, 8};
  if (grid.cell_count() <= most_cells) return grid;
  for (int d = 0; d < grid.dimensions; ++d) {
    grid.axes[d] =
        thinned(grid.axes[d], (d == axis ? most_along : most_across)[grid.dimensions - 1]);
  }
  return grid;
}

/// The point of `whole` that is nearest to point `i` of `thin`.
Index nearest_point(const Axis& whole, const Axis& thin, Index i) {
  const Index edge = thinned_index(whole, thin.cells(), i);
  if (whole.centering() == Centering::node) return edge;
  return (edge + thinned_index(whole, thin.cells(), i + 1)) / 2;
}

/// One field of a snapshot on the grid `whole`, at the points of `block`, read by lines `along`.
Patch read_thinned(const SnapshotReader& file, const std::string& name, const Grid& whole,
                   const Block& block, int along) {
  const auto nearest = [&](int d, Index i) {
    return nearest_point(whole.axes[d], block.grid().axes[d], i);
  };
  Patch values(block.box());
  std::vector<double> line(whole.points()[along]);
  for_each_point(block.box().with(along, 0, 1), [&](Index3 point) {
    Box box;
    for (int d = 0; d < 3; ++d) box = box.with(d, nearest(d, point[d]), nearest(d, point[d]) + 1);
    file.read(name, box.with(along, 0, std::ssize(line)), line.data());
    for (; point[along] < block.count()[along]; ++point[along]) {
      values[point] = line[nearest(along, point[along])];
    }
  });
  return values;
}

}  // namespace

LineSample::LineSample(const Problem& problem, int axis, const std::optional<Path>& snapshot,
                       double time)
    : block_(whole_block(grid_of_lines(problem.grid, axis))),
      model_(problem.build(block_)),
      spacing_share_(static_cast<double>(block_.grid().axes[axis].cells()) /
                     static_cast<double>(problem.grid.axes[axis].cells())) {
  for (const StateField& one : model_->state()) {
    state_.emplace_back(one.field->layout(), one.field->storage());
  }
  if (snapshot) {
    read_snapshot(*snapshot, problem, axis);
  } else {
    model_->initialize();
  }
  const Survey survey = model_->survey(time);
  if (!survey.breakdown.empty()) {
    throw bad_input((snapshot ? snapshot->string() + ": " : "") + survey.breakdown);
  }
  step_limit_ = spacing_share_ * survey.step_limit;
}

const HyperbolicSettings& LineSample::settings() const { return hyperbolic_settings_of(*model_); }

void LineSample::read_snapshot(const Path& path, const Problem& problem, int axis) {
  const SnapshotReader file(path);
  const Names stored = file.fields(problem.grid);
  const Index count = block_.count()[0];
  const int along = count == problem.grid.points()[0] ? 0 : axis;
  std::vector<Patch> fields;
  std::vector<Program::Input> inputs;
  for (const std::string& name : problem.fields) {
    if (std::ranges::count(stored, name) == 0) {
      throw bad_input(fmt::format("{} has no field {}, which the case's state needs", path.string(),
                                  in_quotes(name)));
    }
    fields.push_back(read_thinned(file, name, problem.grid, block_, along));
    inputs.push_back({name, true});
  }

  Program conserved(settings().law->formulas().conserved, inputs, count);
  std::vector<Buffer> rows;
  for (std::size_t c = 0; c < fields.size(); ++c) rows.emplace_back(round_up(count, line_doubles));
  for_each_row(block_.box(), [&](Index j, Index k) {
    for (std::size_t c = 0; c < fields.size(); ++c) {
      std::copy_n(&fields[c][{0, j, k}], count, rows[c].data());
      conserved.set_row(c, rows[c].data());
    }
    conserved.run(count);
    for (std::size_t c = 0; c < state_.size(); ++c) {
      std::copy_n(conserved.output(c), count, state_[c].row(j, k));
    }
  });
}

}  // namespace courant
