#include "input/averaging/narrow_features.hpp"

#include <fmt/format.h>

#include <numbers>
#include <queue>

#include "formula/delta.hpp"
#include "formula/interpolant.hpp"
#include "formula/parse.hpp"
#include "input/averaging/initial_jumps.hpp"
#include "input/averaging/jump_means.hpp"

namespace courant {
namespace {

/// A box in a search that always halves the most urgent one, along each axis in turn.
struct Candidate {
  bool operator<(const Candidate& other) const {
    return std::tie(urgency, depth) < std::tie(other.urgency, other.depth);
  }

  Extent box;
  Interval time;
  int depth = 0;
  double urgency = 0;
};

struct Peak {
  Position position{};
  double time = 0;
  double height = 0;
};

/// Integrals over some cells.
struct Totals {
  double delivered = 0;
  double exact = 0;
  double magnitude = 0;  ///< of the absolute value
};

class PeakCheck {
 public:
  PeakCheck(const Expr& expr, const Cells& cells, bool uses_time)
      : cells_(cells), f_(expr, coordinate_names(*cells.grid)), jumps_(expr, *cells.grid, {}) {
    for (int axis = 0; axis < 3; ++axis) {
      if (f_.axes()[axis] && !cells.is_flat(axis)) axes_.push_back(axis);
    }
    turns_ = static_cast<int>(axes_.size()) + (uses_time ? 1 : 0);
  }

  bool varies() const { return !axes_.empty(); }

  /// Branch and bound on the absolute value.
  Peak find_peak(double end_time) {
    Peak peak;
    std::priority_queue<Candidate> queue;
    queue.push({cells_.extent_of(cells_.box), {0, end_time}, 0, infinity});
    for (int n = 0; n < 2000 && queue.top().urgency > 1.05 * peak.height; ++n) {
      const std::array halves = halve(queue.top(), turns_);
      queue.pop();
      for (Candidate half : halves) {
        const Position centre{half.box[0].middle(), half.box[1].middle(), half.box[2].middle()};
        const double height = std::abs(f_.at(centre, half.time.middle()));
        if (height > peak.height) peak = {centre, half.time.middle(), height};
        half.urgency = half.depth < 40 * turns_ ? f_.over(half.box, half.time).magnitude() : 0;
        queue.push(half);
      }
    }
    return peak;
  }

  /// Whether it falls to half its height within a cell's width, on both sides along some axis.
  bool is_narrow(const Peak& peak) {
    const Index3 cell = cell_at(peak.position);
    return std::ranges::any_of(axes_, [&](int axis) {
      const Axis& line = cells_.grid->axes[axis];
      return line.cells() > 2 && std::ranges::all_of(std::array{-1, 1}, [&](int way) {
               Position near = peak.position;
               near[axis] += way * line.width(cell[axis]);
               return near[axis] < line.min() || near[axis] > line.max() ||
                      std::abs(f_.at(near, peak.time)) < peak.height / 2;
             });
    });
  }

  /// Over the cells near the peak, or all along an axis on which nothing depends.
  Totals totals_near(const Peak& peak) {
    constexpr Index reach = 4;
    const Index3 cell = cell_at(peak.position);
    Box near{cell, {cell[0] + 1, cell[1] + 1, cell[2] + 1}};
    Box whole = cells_.box;
    for (const int axis : axes_) {
      near = near.with(axis, std::max<Index>(cell[axis] - reach, 0),
                       std::min(cell[axis] + reach + 1, whole.end[axis]));
      whole = whole.with(axis, near.begin[axis], near.end[axis]);
    }
    jumps_.set_time(peak.time);
    Totals totals;
    std::priority_queue<Candidate> queue;
    for_each_point(near, [&](const Index3& point) {
      const std::vector<Extent> boxes = cells_.boxes(point);
      totals.delivered +=
          cells_.measure(point) * mean_over(boxes, cells_.position(point), peak.time);
      for (const Extent& box : boxes) queue.push(with_error({box, Interval::point(peak.time)}));
    });
    for (int n = 0; n < 1000 * std::ssize(axes_); ++n) {
      const std::array halves = halve(queue.top(), static_cast<int>(axes_.size()));
      queue.pop();
      for (const Candidate& half : halves) queue.push(with_error(half));
    }
    for (; !queue.empty(); queue.pop()) {
      const double integral = integral_over(queue.top().box, peak.time);
      totals.exact += integral;
      totals.magnitude += std::abs(integral);
    }
    const double scale =
        cells_.measure(cells_.extent_of(whole)) / cells_.measure(cells_.extent_of(near));
    return {scale * totals.delivered, scale * totals.exact, scale * totals.magnitude};
  }

 private:
  Index3 cell_at(const Position& position) const {
    Index3 cell{};
    for (const int axis : axes_) {
      for (Index above = cells_.box.end[axis]; above - cell[axis] > 1;) {
        const Index middle = cell[axis] + (above - cell[axis]) / 2;
        (cells_.span(axis, middle).lower <= position[axis] ? cell[axis] : above) = middle;
      }
    }
    return cell;
  }

  /// Time takes the turn after the axes, if there is one.
  std::array<Candidate, 2> halve(Candidate whole, int turns) const {
    const int turn = whole.depth++ % turns;
    std::array halves{whole, whole};
    const auto span = [&](int n) -> Interval& {
      return turn < std::ssize(axes_) ? halves[n].box[axes_[turn]] : halves[n].time;
    };
    span(0).upper = span(1).lower = span(0).middle();
    return halves;
  }

  Candidate with_error(Candidate part) {
    const double error =
        f_.over(without_ends(part.box), part.time).width() * cells_.measure(part.box);
    part.urgency = part.depth < 40 * turns_ && error > 0 ? error : 0;
    return part;
  }

  /// As CellMeans has it.
  double mean_over(const std::vector<Extent>& boxes, const Position& point, double time) {
    const CellMean mean = jumps_.has_jumps() ? jumps_.mean_over(boxes, point) : CellMean{};
    double sum = mean.keeps_point ? f_.at(point, time) : 0;
    for (const Sample& sample : mean.samples) sum += sample.weight * f_.at(sample.position, time);
    return sum;
  }

  /// By Gauss's two points along each axis, or by the fragments if the box is cut.
  double integral_over(const Extent& box, double time) {
    const Position centre{box[0].middle(), box[1].middle(), box[2].middle()};
    if (jumps_.has_jumps() && !jumps_.mean_over({box}, centre).keeps_point) {
      return cells_.measure(box) * mean_over({box}, centre, time);
    }
    Box pairs;
    for (const int axis : axes_) pairs.end[axis] = 2;
    double sum = 0;
    double weights = 0;
    for_each_point(pairs, [&](const Index3& which) {
      Position point = centre;
      for (const int axis : axes_) {
        point[axis] +=
            (which[axis] == 0 ? -0.5 : 0.5) * std::numbers::inv_sqrt3 * box[axis].width();
      }
      sum += cells_.grid->area(0, point[0]) * f_.at(point, time);
      weights += cells_.grid->area(0, point[0]);
    });
    return cells_.measure(box) * sum / weights;
  }

  Cells cells_;
  SpatialFormula f_;
  JumpMeans jumps_;
  std::vector<int> axes_;  ///< along which it varies
  int turns_;
};

std::string describe_peak(const Peak& peak, const Expr& expr, const Grid& grid) {
  std::string text;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const std::string& name = grid.axes[axis].name();
    if (expr.depends_on(name)) text += fmt::format(", {} = {:.3g}", name, peak.position[axis]);
  }
  if (expr.depends_on("t")) text += fmt::format(", t = {:.3g}", peak.time);
  return text.substr(2);
}

/// `formula` without its deltas, and with 1 for the fields; nothing if it is about single points,
/// or if every rank would have to read a huge field to search it.
std::optional<Expr> as_function_of_place(const Formula& formula, const Grid& grid) {
  const Names coordinates = coordinate_names(grid);
  const Expr expr = without_deltas(formula.expr);
  if (expr.depends_on(index_variables[0]) || has_pinned_conditions(expr, coordinates) ||
      std::ranges::any_of(data_functions(expr), &DataFunction::is_huge)) {
    return std::nullopt;
  }
  std::map<std::string, Expr> fields;
  for (const std::string& name : expr.variables()) {
    if (name != "t" && std::ranges::count(coordinates, name) == 0) fields[name] = 1;
  }
  return expr.substitute(fields);
}

/// "is too narrow for this grid: ...", if `expr` is.
std::optional<std::string> check_width(const Expr& expr, std::optional<Side> side, const Grid& grid,
                                       double end_time, double noticeable) {
  const auto is_flat = [&](const std::string& name) { return expr.derivative(name).is_zero(); };
  if (std::ranges::all_of(coordinate_names(grid), is_flat)) return std::nullopt;
  Cells cells(grid, {{}, grid.points()}, {});
  cells.side = side;
  if (side) cells.box.end[side->axis] = 1;
  PeakCheck check(expr, cells, expr.depends_on("t"));
  if (!check.varies()) return std::nullopt;
  const Peak peak = check.find_peak(end_time);
  if (peak.height == 0 || !check.is_narrow(peak)) return std::nullopt;
  const Totals totals = check.totals_near(peak);
  if (!(std::abs(totals.delivered - totals.exact) > noticeable * totals.magnitude)) {
    return std::nullopt;
  }
  return fmt::format(
      "is too narrow for this grid: near {} its integral is {:.3g}, but the grid's points give "
      "{:.3g}",
      describe_peak(peak, expr, grid), cells.missing_factor() * totals.exact,
      cells.missing_factor() * totals.delivered);
}

std::optional<std::string> check_source(const Scope::Source& source, const Grid& grid,
                                        double end_time) {
  const std::optional<Expr> expr = as_function_of_place(source.formula, grid);
  const auto finding = expr ? check_width(*expr, source.side, grid, end_time, 0.02) : std::nullopt;
  if (!finding) return std::nullopt;
  const bool has_fields = expr->variables() != without_deltas(source.formula.expr).variables();
  return fmt::format("{} {}{}.\n  Use more cells there, or write a point source with delta.",
                     source.formula.origin, *finding, has_fields ? " (with the fields at 1)" : "");
}

std::optional<std::string> check_initial(const Formula& initial, const Grid& grid) {
  const std::optional<Expr> given = as_function_of_place(initial, grid);
  if (!given) return std::nullopt;
  const Expr expr = given->substitute({{"t", 0}});
  if (jumps_in_space(expr, grid)) return check_initial_jumps({expr, initial.origin}, grid);
  const auto finding = check_width(expr, std::nullopt, grid, 0, 0.06);
  if (!finding) return std::nullopt;
  return fmt::format("{} {}.\n  Use more cells there.", initial.origin, *finding);
}

}  // namespace

Names narrow_feature_warnings(const Scope& scope, const Grid& grid,
                              std::optional<double> end_time) {
  Names warnings;
  const auto add = [&](const std::optional<std::string>& warning) {
    if (warning && std::ranges::count(warnings, *warning) == 0) warnings.push_back(*warning);
  };
  const double horizon = end_time && std::isfinite(*end_time) ? *end_time : 0;
  for (const Scope::Source& source : scope.sources()) add(check_source(source, grid, horizon));
  if (!end_time || grid.is_mapped()) return warnings;
  for (const Formula& initial : scope.initial_data()) add(check_initial(initial, grid));
  return warnings;
}

}  // namespace courant
