#include "study/convergence/converge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "run/output/settling.hpp"
#include "study/convergence/calculations.hpp"
#include "study/convergence/restriction.hpp"

namespace courant {
namespace {

NormsByField by_field(const Problem& problem, const FieldErrors& errors) {
  NormsByField norms;
  for (std::size_t field = 0; field < errors.size(); ++field) {
    if (errors[field]) norms[problem.fields[field]] = *errors[field];
  }
  return norms;
}

GridValues copy_solution(const Calculation& solved) {
  GridValues copy{solved.block(), {}};
  for (std::size_t field = 0; field < solved.setup().problem.fields.size(); ++field) {
    solved.model().read(field, copy.block.box(), copy.fields.emplace_back(copy.block.box()).data());
  }
  return copy;
}

GridValues restrict_solution(const Calculation& solved, const Block& coarse) {
  GridValues restricted{coarse, {}};
  for (std::size_t field = 0; field < solved.setup().problem.fields.size(); ++field) {
    restricted.fields.push_back(restrict_field(solved.model(), field, solved.block(), coarse));
  }
  return restricted;
}

/// A field that is nothing but rounding, as a velocity across the flow can be, has no scale of its
/// own and takes the largest.
double scale_of(const Calculation& solved, std::size_t field) {
  const Survey& survey = solved.survey();
  const auto size = [&](std::size_t of) { return std::max(-survey.minima[of], survey.maxima[of]); };
  double largest = 0;
  for (std::size_t other = 0; other < survey.maxima.size(); ++other) {
    largest = std::max(largest, size(other));
  }
  return is_rounding(size(field), largest) ? largest : size(field);
}

EigenvalueLimit find_limit(double coarse, double middle, double fine) {
  // Differences of opposite signs are not yet those of a power law.
  const bool is_monotone = (middle - coarse) * (fine - middle) > 0;
  const double order = is_monotone ? observed_order(std::abs(middle - coarse),
                                                    std::abs(fine - middle), {std::abs(fine), 0})
                                   : unknown;
  const double used = extrapolation_order(order);
  return {order, used, extrapolate(middle, fine, used)};
}

/// Compares each level with the one before, of which alone it keeps the solution.
class Comparison {
 public:
  Comparison(const Problem& problem, Refinement refine) : problem_(problem), refine_(refine) {}

  const Level& add(const Calculation& solved, bool is_last) {
    Level level = describe(solved);
    residual_ = std::max(residual_, solved.solver().value_or(SolverTally{}).residual);
    if (coarse_) {
      GridValues fine = restrict_solution(solved, coarse_->block);
      for (std::size_t field = 0; field < problem_.fields.size(); ++field) {
        compare(field, fine, {scale_of(solved, field), residual_}, level);
      }
      if (is_last) result_.extrapolated = std::move(fine);
    }
    if (!is_last) coarse_ = copy_solution(solved);
    return result_.levels.emplace_back(std::move(level));
  }

  /// Follows the last level.
  Convergence conclude() {
    const Level& last = result_.levels.back();
    result_.difference_orders = last.difference_orders;
    result_.orders = last.error_orders;
    result_.orders.insert(last.difference_orders.begin(), last.difference_orders.end());
    for (const auto& [name, order] : last.difference_orders) {
      const ErrorNorms& difference = last.differences.at(name);
      result_.estimated_errors[name] = {remaining_error(difference.l1, order.l1),
                                        remaining_error(difference.l2, order.l2),
                                        remaining_error(difference.linf, order.linf)};
    }
    extrapolate_fields();
    extrapolate_eigenvalues();
    return std::move(result_);
  }

 private:
  Level describe(const Calculation& solved) const {
    Level level;
    const Grid& grid = solved.block().grid();
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      level.cells.push_back(grid.axes[axis].cells());
    }
    level.end = {solved.steps(), solved.time()};
    level.errors = by_field(problem_, solved.errors());
    level.eigenvalues = solved.eigenvalues();
    return level;
  }

  void compare(std::size_t field, const GridValues& fine, const Noise& noise, Level& level) const {
    const std::string& name = problem_.fields[field];
    const Level& before = result_.levels.back();
    if (level.errors.contains(name)) {
      level.error_orders[name] =
          observed_orders(before.errors.at(name), level.errors.at(name), noise);
    }
    // Modes may change sign or mix from one grid to the next.
    if (!level.eigenvalues.empty()) return;
    level.differences[name] = measure_difference(fine, *coarse_, field, fine.block);
    if (before.differences.contains(name)) {
      level.difference_orders[name] =
          observed_orders(before.differences.at(name), level.differences.at(name), noise);
    }
  }

  /// In the mean norm, the one in which even a shock converges. Under refinement in time, the
  /// errors hold the grid's share too, and the differences do not.
  double order_to_extrapolate(const std::string& name) const {
    if (!result_.levels.back().differences.contains(name)) return unknown;
    const bool by_differences =
        refine_ == Refinement::time && result_.difference_orders.contains(name);
    const NormsByField& orders = by_differences ? result_.difference_orders : result_.orders;
    return orders.contains(name) ? extrapolation_order(orders.at(name).l1) : unknown;
  }

  void extrapolate_fields() {
    GridValues& limit = *result_.extrapolated;
    for (std::size_t field = 0; field < problem_.fields.size(); ++field) {
      const double order = order_to_extrapolate(problem_.fields[field]);
      result_.orders_used[problem_.fields[field]] = order;
      for_each_point(limit.block.box(), [&](const Index3& point) {
        const double coarse = coarse_->fields[field][point];
        double& value = limit.fields[field][point];
        const bool has_both = !std::isnan(value + coarse);
        value = has_both ? extrapolate(coarse, value, order) : coarse;
      });
    }
    result_.extrapolated_errors = by_field(
        problem_, measure_errors(problem_, limit, limit.block, result_.levels.back().end.time));
  }

  void extrapolate_eigenvalues() {
    const auto from_last = result_.levels.rbegin();
    for (std::size_t i = 0; i < from_last[0].eigenvalues.size(); ++i) {
      const double coarse = result_.levels.size() > 2 ? from_last[2].eigenvalues[i] : unknown;
      result_.eigenvalues.push_back(
          find_limit(coarse, from_last[1].eigenvalues[i], from_last[0].eigenvalues[i]));
    }
  }

  const Problem& problem_;
  Refinement refine_;
  /// The largest so far: a level whose solver happens to overshoot makes no other more accurate.
  double residual_ = 0;
  std::optional<GridValues> coarse_;
  Convergence result_;
};

/// Gives all levels the same step, where each would take a fraction of its own stability limit.
void hold_step(std::vector<Case>& levels, const Communicator& communicator) {
  const Case& finest = levels.back();
  if (finest.problem.is_steady() || finest.time.dt || finest.time.tolerance) return;
  at_level(levels.size() - 1, [&] {
    const double dt = find_fixed_step(finest, communicator);
    for (Case& level : levels) level.time.dt = dt;
  });
}

}  // namespace

Convergence converge(const StudyPlan& plan, const Communicator& communicator,
                     const StudyObserver& observer) {
  std::vector<Case> levels = plan.levels;
  for (const std::string& warning : levels[0].problem.warnings) observer.warn(warning);
  if (plan.refine == Refinement::space) hold_step(levels, communicator);

  Comparison comparison(levels[levels.size() - 2].problem, plan.refine);
  for (std::size_t number = 0; number < levels.size(); ++number) {
    at_level(number, [&] {
      const auto calculation = start_calculation(levels[number], communicator);
      calculation->run_to_end();
      Names warnings = calculation->take_warnings();
      if (const auto unsettled = settling_warning(*calculation)) warnings.push_back(*unsettled);
      for (const std::string& warning : warnings) {
        observer.warn(fmt::format("level {}: {}", number + 1, warning));
      }
      observer.solved(comparison.add(*calculation, number + 1 == levels.size()));
    });
  }
  return comparison.conclude();
}

}  // namespace courant
