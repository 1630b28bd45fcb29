#include "input/mapping.hpp"

#include <algorithm>

#include "base/buffer.hpp"
#include "grid/metrics.hpp"

namespace courant {
namespace {

constexpr Index mapping_batch = 256;

}  // namespace

FormulaMapping::FormulaMapping(std::vector<Expr> coordinates)
    : coordinates_(std::move(coordinates)) {
  std::vector<Program::Input> inputs;
  for (const std::string& name : logical_axes(coordinates_.size())) inputs.push_back({name, true});
  program_ = std::make_shared<Program>(coordinates_, inputs, mapping_batch);
}

void FormulaMapping::operator()(std::span<Position> points) const {
  Buffer rows(3 * mapping_batch);
  while (!points.empty()) {
    const Index count = std::min(mapping_batch, std::ssize(points));
    for (Index d = 0; d < std::ssize(coordinates_); ++d) {
      for (Index n = 0; n < count; ++n) rows[d * mapping_batch + n] = points[n][d];
      program_->set_row(d, &rows[d * mapping_batch]);
    }
    program_->run(count);
    for (Index d = 0; d < std::ssize(coordinates_); ++d) {
      for (Index n = 0; n < count; ++n) points[n][d] = program_->output(d)[n];
    }
    points = points.subspan(count);
  }
}

Names logical_axes(std::size_t dimensions) {
  Names names{"xi", "eta", "zeta"};
  names.resize(dimensions);
  return names;
}

void read_mapping(const Entry& entry, const Scope& scope, Grid& grid) {
  std::vector<Expr> coordinates;
  for (const Entry& formula : entry.list()) {
    coordinates.push_back(scope.formula_of(formula, logical_axes(grid.dimensions)).expr);
  }
  grid.mapping = FormulaMapping(std::move(coordinates));
  grid.mapping_origin = entry.error(entry.path()).what();
  require_unfolded_sample(grid);
}

}  // namespace courant
