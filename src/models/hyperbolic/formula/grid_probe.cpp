#include "models/hyperbolic/formula/grid_probe.hpp"

#include <algorithm>

#include "base/buffer.hpp"
#include "formula/interpolant.hpp"
#include "formula/parse.hpp"
#include "formula/program.hpp"
#include "grid/box.hpp"
#include "models/hyperbolic/formula/finite.hpp"

namespace courant {

GridProbe::GridProbe(const Grid& grid, std::optional<Side> side) : grid_(grid) {
  const Index most = (side ? Index3{1, 48, 12} : Index3{4096, 64, 20})[grid.dimensions - 1];
  Box box{{0, 0, 0}, grid.points()};
  for (Index& count : box.end) count = std::min(count, most);
  if (side) box.end[side->axis] = 1;
  for_each_point(box, [&](const Index3& point) {
    for (int d = 0; d < grid.dimensions; ++d) {
      const Axis& axis = grid.axes[d];
      const Index last = axis.points() - 1;
      if (side && side->axis == d) {
        indices_[d].push_back(side->is_upper ? static_cast<double>(last) : 0);
        positions_[d].push_back(side->is_upper ? axis.max() : axis.min());
      } else {
        const Index index = point[d] * last / std::max<Index>(box.end[d] - 1, 1);
        indices_[d].push_back(static_cast<double>(index));
        positions_[d].push_back(axis.position(index));
      }
    }
  });
  count_ = box.size();
  for (int d = 0; d < 3; ++d) {
    positions_[d].resize(count_ + line_doubles);
    indices_[d].resize(count_ + line_doubles);
  }
}

std::vector<std::vector<double>> GridProbe::values(const std::vector<Expr>& formulas,
                                                   double time) const {
  std::vector<Program::Input> inputs{{"t"}};
  for (int d = 0; d < 3; ++d) {
    inputs.push_back({index_variables[d], true});
    inputs.push_back({d < grid_.dimensions ? grid_.axes[d].name() : "", true});
  }
  Program program(formulas, inputs, count_);
  program.set(0, time);
  for (std::size_t d = 0; d < 3; ++d) {
    program.set_row(1 + 2 * d, indices_[d].data());
    program.set_row(2 + 2 * d, positions_[d].data());
  }
  program.run(count_);
  std::vector<std::vector<double>> points(count_, std::vector<double>(formulas.size()));
  for (Index point = 0; point < count_; ++point) {
    for (std::size_t n = 0; n < formulas.size(); ++n) points[point][n] = program.output(n)[point];
  }
  return points;
}

std::string GridProbe::describe(std::size_t point) const {
  return position_in_words(grid_,
                           {positions_[0][point], positions_[1][point], positions_[2][point]});
}

std::string GridProbe::describe(std::size_t point, const Expr& formula) const {
  std::map<std::string, Expr> place{{"t", 0}};
  for (int d = 0; d < grid_.dimensions; ++d) place[grid_.axes[d].name()] = positions_[d][point];
  return describe(point) + explain_gaps(formula, place);
}

}  // namespace courant
