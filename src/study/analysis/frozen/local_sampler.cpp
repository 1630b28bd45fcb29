#include "study/analysis/frozen/local_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "formula/parse.hpp"
#include "models/catalogue/traits.hpp"
#include "models/diffusion/field_input.hpp"
#include "models/hyperbolic/gas/gas_input.hpp"
#include "study/analysis/small_grid.hpp"

namespace courant {
namespace {

/// A field that is given nowhere is 0.
std::vector<Expr> initial_values(const Freezer& freezer) {
  const Problem& problem = freezer.setup().problem;
  const Entry table = freezer.root().table("initial");
  std::vector<Expr> values(problem.fields.size());
  if (const auto entry = is_gas(problem) ? table.find("riemann") : std::nullopt) {
    const RiemannInput jump(*entry, freezer.scope(), problem.grid.axes[0], /*may_be_cold=*/true);
    auto value = values.begin();
    for (const auto member : {&GasState::rho, &GasState::u, &GasState::p}) {
      *value++ = choose(less(jump.distance, 0), jump.left.*member, jump.right.*member);
    }
    return values;
  }
  const FieldFormulas given = read_field_formulas(table, freezer.scope(), problem.fields);
  for (std::size_t field = 0; field < values.size(); ++field) {
    values[field] = given[field].value_or(problem.exact[field].value_or(Formula{})).expr;
  }
  return values;
}

void collect_formulas(const Entry& entry, const Scope& scope, const Names& variables,
                      std::vector<Expr>& formulas) {
  if (!entry.is_list()) return formulas.push_back(scope.formula(entry, variables).expr);
  for (const Entry& item : entry.list()) collect_formulas(item, scope, variables, formulas);
}

/// What of `[equation]` multiplies a disturbance. The formulas use the `variables`.
std::vector<Expr> coefficients_of(const Freezer& freezer, const Names& variables) {
  std::vector<Expr> coefficients;
  std::vector<Expr> functions;
  for (const std::string key :
       {"velocity", "matrix", "speed", "capacity", "diffusivity", "flux", "source"}) {
    const auto entry = freezer.root().table("equation").find(key);
    if (!entry) continue;
    collect_formulas(*entry, freezer.scope(), variables,
                     key == "flux" || key == "source" ? functions : coefficients);
  }
  for (const Expr& function : functions) {
    for (const std::string& name : variables) {
      if (function.depends_on(name)) coefficients.push_back(function.derivative(name));
    }
  }
  return coefficients;
}

std::vector<Expr> slopes_of(const std::vector<Expr>& values, const Grid& grid) {
  std::vector<Expr> slopes;
  for (const Expr& value : values) {
    for (int d = 0; d < grid.dimensions; ++d) {
      slopes.push_back(value.derivative(grid.axes[d].name()));
    }
  }
  return slopes;
}

/// The length of a cell's edges on a mapped grid, with the gas's velocity taken along them.
void measure_mapped_cell(const Grid& grid, LocalData& data) {
  const std::vector<double> velocity(&data.values[1], &data.values[1 + grid.dimensions]);
  for (int d = 0; d < grid.dimensions; ++d) {
    std::array<Position, 2> ends{position_of(grid, data.index), position_of(grid, data.index)};
    for (const int end : {0, 1}) ends[end][d] = grid.axes[d].edge(data.index[d] + end);
    grid.mapping(ends);
    Position edge{};
    std::ranges::transform(ends[1], ends[0], edge.begin(), std::minus());
    data.spacing[d] = std::hypot(edge[0], edge[1], edge[2]);
    data.values[1 + d] =
        std::inner_product(velocity.begin(), velocity.end(), edge.begin(), 0.0) / data.spacing[d];
  }
}

}  // namespace

LocalSampler::LocalSampler(const Freezer& freezer) : problem_(freezer.setup().problem) {
  const Grid& grid = problem_.grid;
  const std::vector<Expr> values = initial_values(freezer);
  Names variables = problem_.fields;
  std::vector<Expr> state = values;
  if (is_parabolic(problem_)) {
    const std::vector<Expr> slopes = slopes_of(values, grid);
    slope_count_ = slopes.size();
    variables = joined(joined(variables, slope_names(problem_.fields, grid)),
                       curvature_names(problem_.fields, grid));
    state = joined(state, slopes);
    state.resize(variables.size());
  }
  const std::vector<Expr> written = coefficients_of(freezer, variables);
  is_nonlinear_ =
      std::ranges::any_of(written, [&](const Expr& expr) { return uses_any(expr, variables); });
  const std::vector<Expr> coefficients = substitute(written, variables, state);
  coefficient_count_ = coefficients.size();
  state.resize(values.size() + slope_count_);

  std::vector<Program::Input> inputs;
  for (int d = 0; d < grid.dimensions; ++d) {
    inputs.insert(inputs.end(), {{grid.axes[d].name()}, {index_variables[d]}});
  }
  for (int d = grid.dimensions; d < 3; ++d) inputs.push_back({index_variables[d]});
  inputs.push_back({"t"});
  const Expr inside = problem_.region ? problem_.region->expr : 1;
  program_.emplace(joined(joined(std::vector{inside}, state), coefficients), inputs, 1);
  for (std::size_t input = 0; input < inputs.size(); ++input) program_->set(input, 0);
  if (is_incompressible_flow(problem_)) read_initial_flow(freezer);
}

std::optional<LocalSampler::Sample> LocalSampler::at(const Index3& index) {
  const Position position = position_of(problem_.grid, index);
  for (Index d = 0; d < problem_.grid.dimensions; ++d) {
    program_->set(2 * d, position[d]);
    program_->set(2 * d + 1, static_cast<double>(index[d]));
  }
  program_->run(1);
  std::size_t output = 0;
  const auto next = [&](std::size_t count) {
    std::vector<double> values(count);
    for (double& value : values) value = *program_->output(output++);
    return values;
  };
  if (next(1)[0] == 0) return std::nullopt;
  Sample sample{{index, {1, 1, 1}, next(problem_.fields.size()), next(slope_count_)},
                next(coefficient_count_)};
  LocalData& data = sample.data;
  if (!flow_.empty()) take_flow(data);
  measure_cell(data);

  const auto is_unusable = [](double value) { return !std::isfinite(value); };
  if (std::ranges::any_of(data.values, is_unusable)) return std::nullopt;
  std::ranges::replace_if(data.slopes, is_unusable, 0);
  std::ranges::replace_if(sample.traits, is_unusable, 0);
  sample.traits.insert(sample.traits.end(), data.spacing.begin(), data.spacing.end());
  if (is_gas(problem_) || !flow_.empty()) sample.traits = joined(sample.traits, data.values);
  if (is_gas(problem_)) {
    const std::size_t pressure = 1 + problem_.grid.dimensions;
    sample.traits.push_back(data.values[pressure] / data.values[0]);
  }
  return sample;
}

/// The velocity follows from the vorticity and the sides, so only the model can tell it.
void LocalSampler::read_initial_flow(const Freezer& freezer) {
  constexpr Index coarse_cells = 32;
  const Problem coarse = freezer.coarsened(coarse_cells);
  const Block block = whole_block(coarse.grid);
  const std::unique_ptr<TimeModel> model = coarse.build(block);
  model->set_up();
  model->initialize();
  model->survey(0);
  flow_points_ = block.count();
  for (std::size_t field = 0; field < coarse.fields.size(); ++field) {
    model->read(field, block.box(), flow_.emplace_back(block.box().size()).data());
  }
}

void LocalSampler::take_flow(LocalData& data) const {
  const auto nearest = [&](int d) {
    const Index last = problem_.grid.axes[d].points() - 1;
    return (data.index[d] * (flow_points_[d] - 1) + last / 2) / last;
  };
  for (std::size_t field = 0; field < flow_.size(); ++field) {
    data.values[field] = flow_[field][nearest(0) + flow_points_[0] * nearest(1)];
  }
}

void LocalSampler::measure_cell(LocalData& data) const {
  const Grid& grid = problem_.grid;
  if (grid.is_mapped()) return measure_mapped_cell(grid, data);
  for (int d = 0; d < grid.dimensions; ++d) data.spacing[d] = grid.axes[d].width(data.index[d]);
  if (grid.coordinates == Coordinates::polar && grid.dimensions == 2) {
    const double radius = grid.axes[0].position(data.index[0]);
    data.spacing[1] *= radius > 0 ? radius : data.spacing[0];
  }
}

}  // namespace courant
