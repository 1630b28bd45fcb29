#include "models/hyperbolic/formula/formula_survey.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/numbers.hpp"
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

Formula sum_of_fluxes(const LawFormulas& law) {
  Formula sum;
  for (const std::vector<Expr>& flux : law.flux) {
    for (const Expr& component : flux) sum.expr = sum.expr + component;
  }
  return sum;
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
    : written_(written),
      law_(law),
      norm_(norm),
      has_inner_speeds_(has_inner_speeds(law)),
      rates_(block, law, surveyed_speeds(law, block.dimensions()), norm, {sum_of_fluxes(law)},
             range_variables) {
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
  const Index count = block.count()[0];
  if (has_inner_speeds_) range_ = global_range(block, state.front());
  rates_.set(time, range_);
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
    const double fastest = rates_.evaluate(state, j, k);
    rate = std::max(rate, fastest);
    if (std::isfinite(fastest + RowSummary(rates_.sampler().values(0), count).sum)) return;
    rate = infinity;
    survey.fault = describe_fault(block, state, time, j, k);
  });
  survey.totals.assign(totals.begin(), totals.end());
  survey.step_limit = 1 / rate;
  return survey;
}

std::string FormulaSurvey::describe_fault(const Block& block, std::span<const Field> state,
                                          double time, Index j, Index k) const {
  const std::vector<Expr> speeds = surveyed_speeds(law_, block.dimensions());
  std::vector<Formula> suspects;
  for (const std::vector<Formula>& flux : written_.flux) suspects = joined(suspects, flux);
  const std::size_t flux_count = suspects.size();
  for (std::size_t axis = 0; axis < speeds.size(); ++axis) {
    suspects.push_back({speeds[axis], written_.flux[axis].front().origin + ": the fastest wave"});
  }
  WaveRates rates(block, law_, speeds, norm_, suspects, range_variables);
  rates.set(time, range_);
  rates.evaluate(state, j, k);
  const Sampler& sampler = rates.sampler();
  for (std::size_t formula = 0; formula < suspects.size(); ++formula) {
    for (Index i = 0; i < sampler.lattice().box.count(0); ++i) {
      const double value = sampler.values(formula)[i];
      if (std::isfinite(value)) continue;
      Names values;
      for (std::size_t c = 0; c < state.size(); ++c) {
        values.push_back(fmt::format("{} = {:g}", law_.fields[c], state[c].row(j, k)[i]));
      }
      const bool is_complex = formula >= flux_count && std::isnan(value) && state.size() > 1;
      return fmt::format("{}, where {}{}", sampler.describe(formula, i), join_words(values, "and"),
                         is_complex ? ": the system is not hyperbolic there" : "");
    }
  }
  return "";
}

}  // namespace courant
