#include "models/hyperbolic/formula/formula_survey.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>

#include "formula/extremes.hpp"
#include "models/hyperbolic/row_summary.hpp"

namespace courant {
namespace {

const Names range_variables{"#least", "#greatest"};

/// A jump may span any of the states between the extremes, so all their speeds count.
std::vector<Expr> surveyed_speeds(const LawFormulas& law, int dimensions) {
  std::vector<Expr> speeds(law.speed.begin(), law.speed.begin() + dimensions);
  if (!has_inner_speeds(law)) return speeds;
  for (int axis = 0; axis < dimensions; ++axis) {
    speeds[axis] = larger(speeds[axis], speed_between(law, axis, Expr::variable(range_variables[0]),
                                                      Expr::variable(range_variables[1])));
  }
  return speeds;
}

WaveRates surveyed_rates(const Block& block, const WrittenLaw& written, const LawFormulas& law,
                         CourantNorm norm) {
  const std::vector<Expr> speeds = surveyed_speeds(law, block.dimensions());
  std::vector<Formula> watched;
  for (const std::vector<Formula>& flux : written.flux) watched = joined(watched, flux);
  for (std::size_t axis = 0; axis < speeds.size(); ++axis) {
    watched.push_back({speeds[axis], written.flux[axis].front().origin + ": the fastest wave"});
  }
  return {block, law, speeds, norm, watched, range_variables};
}

/// The least and the greatest value of `field` on all ranks.
std::vector<double> global_range(const Block& block, const Field& field) {
  std::array<double, 2> extents{-field[{0, 0, 0}], field[{0, 0, 0}]};
  for_each_row(block.box(), [&](Index j, Index k) {
    const RowSummary row(field.row(j, k), block.count()[0]);
    extents = {std::max(extents[0], -row.least), std::max(extents[1], row.greatest)};
  });
  block.communicator().reduce({}, extents);
  return {-extents[0], extents[1]};
}

}  // namespace

FormulaSurvey::FormulaSurvey(const Block& block, const WrittenLaw& written, const LawFormulas& law,
                             CourantNorm norm)
    : fields_(law.fields),
      norm_(norm),
      has_inner_speeds_(has_inner_speeds(law)),
      flux_count_(fields_.size() * block.dimensions()),
      rates_(surveyed_rates(block, written, law, norm)) {
  for (int axis = 0; axis < 3; ++axis) {
    weights_[axis].resize(block.count()[axis] + lanes);
    for (Index i = 0; i < block.count()[axis]; ++i) {
      weights_[axis][i] = block.grid().axes[axis].weight(block.offset()[axis] + i);
    }
  }
}

bool FormulaSurvey::suits(const Block& block, CourantNorm norm) const {
  const Lattice& lattice = rates_.sampler().lattice();
  return norm == norm_ && lattice.offset == block.offset() && lattice.box.end == block.count();
}

Survey FormulaSurvey::take(const Block& block, std::span<const Field> state, double time) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Index count = block.count()[0];
  rates_.set(time, has_inner_speeds_ ? global_range(block, state.front()) : std::vector<double>());
  Survey survey;
  survey.minima.assign(state.size(), infinity);
  survey.maxima.assign(state.size(), -infinity);
  std::vector<long double> totals(state.size());
  double rate = 0;
  for_each_row(block.box(), [&](Index j, Index k) {
    for (std::size_t c = 0; c < state.size(); ++c) {
      const RowSummary row(state[c].row(j, k), count, weights_[0].data());
      totals[c] += weights_[1][j] * weights_[2][k] * row.sum;
      survey.minima[c] = std::min(survey.minima[c], row.least);
      survey.maxima[c] = std::max(survey.maxima[c], row.greatest);
      if (!std::isfinite(row.sum)) rate = infinity;
    }
    if (std::isinf(rate)) return;
    double check = rates_.evaluate(state, j, k);
    rate = std::max(rate, check);
    for (std::size_t flux = 0; flux < flux_count_; ++flux) {
      check += 0 * RowSummary(rates_.sampler().values(flux), count).sum;
    }
    if (std::isfinite(check)) return;
    rate = infinity;
    survey.fault = describe_fault(state, j, k);
  });
  survey.totals.assign(totals.begin(), totals.end());
  survey.step_limit = 1 / rate;
  return survey;
}

std::string FormulaSurvey::describe_fault(std::span<const Field> state, Index j, Index k) const {
  const Sampler& sampler = rates_.sampler();
  const std::size_t watched = flux_count_ + sampler.lattice().axis_names.size();
  for (std::size_t formula = 0; formula < watched; ++formula) {
    for (Index i = 0; i < sampler.lattice().box.count(0); ++i) {
      const double value = sampler.values(formula)[i];
      if (std::isfinite(value)) continue;
      Names values;
      for (std::size_t c = 0; c < state.size(); ++c) {
        values.push_back(fmt::format("{} = {:g}", fields_[c], state[c].row(j, k)[i]));
      }
      const bool is_complex = formula >= flux_count_ && std::isnan(value) && state.size() > 1;
      return fmt::format("{}, where {}{}", sampler.describe(formula, i), join_words(values, "and"),
                         is_complex ? ": the system is not hyperbolic there" : "");
    }
  }
  return "";
}

}  // namespace courant
