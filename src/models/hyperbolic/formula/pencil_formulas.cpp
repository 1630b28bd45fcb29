#include "models/hyperbolic/formula/pencil_formulas.hpp"

#include <algorithm>

#include "formula/reciprocals.hpp"

namespace courant {
namespace {

// A program's inputs are the three coordinates, t, and the variables.
constexpr std::size_t pencil_time_input = 3;

/// More points than a pencil's packs reach beyond its block.
constexpr Index line_margin = 32;

double wrapped_position(const Axis& axis, Index point, At place) {
  Index i = place == At::faces ? point + 1 : point;
  if (axis.is_periodic()) i = (i % axis.points() + axis.points()) % axis.points();
  return place == At::faces ? axis.face(i) : axis.position(i);
}

}  // namespace

Position position_of(const Pencil& pencil, Index entry, At place) {
  const Index3 point = pencil.block().global(pencil.cell_at(entry));
  Position position{};
  for (int d = 0; d < pencil.block().dimensions(); ++d) {
    position[d] = wrapped_position(pencil.block().grid().axes[d], point[d],
                                   d == pencil.axis ? place : At::cells);
  }
  return position;
}

PencilFormulas::PencilFormulas(const Grid& grid, const Names& variables,
                               const std::function<std::vector<Expr>(int axis)>& formulas) {
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    std::vector<Expr> outputs = formulas(axis);
    std::ranges::transform(outputs, outputs.begin(), with_reciprocals);
    std::vector<Program::Input> inputs(3);
    std::array<bool, 3> uses_coordinate{};
    for (int d = 0; d < grid.dimensions; ++d) {
      inputs[d] = {grid.axes[d].name(), d == 0 || d == axis};
      uses_coordinate[d] = std::ranges::any_of(
          outputs, [&](const Expr& output) { return output.depends_on(inputs[d].name); });
    }
    inputs.push_back({"t"});
    for (const std::string& variable : variables) inputs.push_back({variable, true});
    axes_.push_back({Program(outputs, inputs, Rows::pitch), outputs.size(), uses_coordinate});
  }
}

const double* PencilFormulas::positions_along(const Block& block, int axis, At place) const {
  Line& line = lines_[axis];
  const Index first = block.offset()[axis] - line_margin;
  const Index count = block.count()[axis] + 2 * line_margin;
  if (line.first != first || std::ssize(line.cells) != count) {
    line = {first, {}, {}};
    for (Index i = first; i < first + count; ++i) {
      line.cells.push_back(wrapped_position(block.grid().axes[axis], i, At::cells));
      line.faces.push_back(wrapped_position(block.grid().axes[axis], i, At::faces));
    }
  }
  return (place == At::faces ? line.faces : line.cells).data() + line_margin;
}

void PencilFormulas::set_positions(const Pencil& pencil, Span span, At place) const {
  Along& along = axes_[pencil.axis];
  const Index first = first_pack(span);
  for (int d = 0; d < 3; ++d) {
    if (!along.uses_coordinate[d]) continue;
    const bool is_along = d == pencil.axis;
    const double* line =
        positions_along(pencil.block(), d, is_along ? place : At::cells) + pencil.cell_at(first)[d];
    if (d == 0 && is_along) {
      along.program.set_row(d, line);
    } else if (d == 0 || is_along) {
      double* row = positions_.data() + (is_along ? Rows::pitch : 0);
      for_each_pack(span, [&](Index n) {
        store(row + (n - first), is_along ? Pack(line[(n - first) / lanes]) : load(line));
      });
      along.program.set_row(d, row);
    } else {
      along.program.set(d, *line);
    }
  }
}

PencilFormulas::Results PencilFormulas::evaluate(const Pencil& pencil,
                                                 std::initializer_list<Rows> inputs, Span span,
                                                 At place) const {
  Program& program = axes_[pencil.axis].program;
  const Index first = first_pack(span);
  set_positions(pencil, span, place);
  std::size_t input = pencil_time_input;
  program.set(input, pencil.time);
  for (const Rows& rows : inputs) {
    for (int c = 0; c < pencil.components; ++c) program.set_row(++input, rows[c] + first);
  }
  program.run(round_up(span.end - first, lanes));
  return {&program, first};
}

void PencilFormulas::evaluate(const Pencil& pencil, std::initializer_list<Rows> inputs, Rows out,
                              Span span, At place) const {
  const Results results = evaluate(pencil, inputs, span, place);
  for (std::size_t formula = 0; formula < axes_[pencil.axis].formulas; ++formula) {
    const Values values = results[formula];
    double* row = out[static_cast<int>(formula)];
    for_each_pack(span, [=](Index n) { store(row + n, values(n)); });
  }
}

}  // namespace courant
