#include "input/averaging/averaging_sampler.hpp"

#include <fmt/format.h>

#include "formula/delta.hpp"
#include "formula/parse.hpp"

namespace courant {
namespace {

// A sample's program takes t, the term, and for each axis the point, its index and the sample's
// position; and then the extra inputs.
constexpr std::size_t first_axis_input = 2;
constexpr std::size_t first_extra_input = first_axis_input + 9;

Program sample_program(const Expr& expr, const Grid& grid,
                       const std::vector<Program::Input>& extra) {
  std::vector<Program::Input> inputs{{"t"}, {sample_variables[0]}};
  for (int axis = 0; axis < 3; ++axis) {
    inputs.push_back({sample_variables[1 + axis]});
    inputs.push_back({index_variables[axis]});
    inputs.push_back({axis < grid.dimensions ? grid.axes[axis].name() : "#unused"});
  }
  for (const Program::Input& input : extra) inputs.push_back({input.name});
  return {{integrand(expr, grid)}, inputs, 1};
}

std::vector<Formula> regular_parts(std::vector<Formula> formulas) {
  for (Formula& formula : formulas) formula.expr = without_deltas(formula.expr);
  return formulas;
}

}  // namespace

AveragingSampler::AveragingSampler(const std::vector<Formula>& formulas, const Block& block,
                                   const Box& points, const std::vector<Program::Input>& extra,
                                   std::optional<Side> side)
    : cells_(block, points),
      at_points_(regular_parts(formulas), Lattice(block, points), extra),
      extra_(extra.size()) {
  cells_.side = side;
  for (std::size_t n = 0; n < formulas.size(); ++n) {
    rows_.push_back(at_points_.values(n));
    CellMeans means(formulas[n].expr, cells_);
    if (means.is_idle()) continue;
    averaged_.push_back({n, formulas[n].origin, std::move(means),
                         sample_program(formulas[n].expr, block.grid(), extra),
                         Buffer(std::max<Index>(points.count(0), 0) + line_doubles)});
  }
}

void AveragingSampler::set_time(double time) {
  time_ = time;
  at_points_.set_time(time);
}

void AveragingSampler::set(std::size_t extra, double value) {
  extra_[extra] = {nullptr, value};
  at_points_.set(extra, value);
}

void AveragingSampler::set_row(std::size_t extra, const double* values) {
  extra_[extra].first = values;
  at_points_.set_row(extra, values);
}

void AveragingSampler::evaluate(Index j, Index k) {
  j_ = j;
  k_ = k;
  at_points_.evaluate(j, k);
  for (Averaged& averaged : averaged_) mend_row(averaged, j, k);
}

void AveragingSampler::mend_row(Averaged& averaged, Index j, Index k) {
  const Index first = cells_.box.begin[0];
  const CellMeans::Means& means = averaged.means.at(time_);
  const auto begin = means.lower_bound({first, j, k});
  const auto end = means.lower_bound({cells_.box.end[0], j, k});
  rows_[averaged.formula] = at_points_.values(averaged.formula);
  if (begin == end) return;
  std::copy_n(rows_[averaged.formula], cells_.box.count(0), averaged.row.data());
  rows_[averaged.formula] = averaged.row.data();
  for (auto entry = begin; entry != end; ++entry) {
    const auto& [point, mean] = *entry;
    double& value = averaged.row[point[0] - first];
    value = (mean.keeps_point ? value : 0) + sum_of_samples(averaged.program, point, mean);
  }
}

double AveragingSampler::sum_of_samples(Program& program, const Index3& point,
                                        const CellMean& mean) const {
  program.set(0, time_);
  for (int axis = 0; axis < 3; ++axis) {
    program.set(first_axis_input + 3 * axis,
                lattice().positions[axis][point[axis] - cells_.box.begin[axis]]);
    program.set(first_axis_input + 3 * axis + 1,
                static_cast<double>(cells_.offset[axis] + point[axis]));
  }
  for (std::size_t n = 0; n < extra_.size(); ++n) {
    const auto [row, number] = extra_[n];
    program.set(first_extra_input + n,
                row != nullptr ? row[point[0] - cells_.box.begin[0]] : number);
  }
  double sum = 0;
  for (const Sample& sample : mean.samples) {
    program.set(1, sample.term);
    for (int axis = 0; axis < 3; ++axis) {
      program.set(first_axis_input + 3 * axis + 2, sample.position[axis]);
    }
    program.run(1);
    sum += sample.weight * *program.output(0);
  }
  return sum;
}

std::string AveragingSampler::describe(std::size_t formula, Index i) const {
  const Index n = i - cells_.box.begin[0];
  const double mean = rows_[formula][n];
  const auto averaged = std::ranges::find(averaged_, formula, &Averaged::formula);
  if (averaged == averaged_.end() || !std::isfinite(at_points_.values(formula)[n])) {
    return at_points_.describe(formula, i);
  }
  return fmt::format("{} is {} in the cell at {}, t = {:g}", averaged->origin,
                     std::isnan(mean) ? "NaN" : fmt::format("{:g}", mean),
                     lattice().describe({i, j_, k_}), time_);
}

void AveragingSampler::require_finite() const {
  at_points_.require_finite();
  for (const Averaged& averaged : averaged_) {
    for (Index n = 0; rows_[averaged.formula] == averaged.row.data() && n < cells_.box.count(0);
         ++n) {
      if (std::isfinite(averaged.row[n])) continue;
      throw bad_input(describe(averaged.formula, cells_.box.begin[0] + n));
    }
  }
}

}  // namespace courant
