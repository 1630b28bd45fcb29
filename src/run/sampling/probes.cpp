#include "run/sampling/probes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "run/sampling/interpolator.hpp"

namespace courant {
namespace {

constexpr std::size_t most_probes = 1000;

/// On a grid at rest, each value comes from the same points of the grid at every step.
class FixedProbes : public Probes {
 public:
  FixedProbes(const std::vector<Position>& points, const Problem& problem, const Block& block)
      : offset_(block.offset()), held_{block.offset(), block.global(block.count())} {
    const Interpolator interpolator(problem);
    for (const Position& point : points) {
      for (std::size_t field = 0; field < problem.fields.size(); ++field) {
        columns_.push_back({field, interpolator.weights(point, problem.fields[field]), {}});
      }
    }
  }

  void offer(const Model& model, Reduction& reduction) override {
    for (Column& column : columns_) {
      const auto read = [&](Box box, double* out) {
        for (int d = 0; d < 3; ++d) {
          box = box.with(d, box.begin[d] - offset_[d], box.end[d] - offset_[d]);
        }
        model.read(column.field, box, out);
      };
      // One rank holds each value and the others add zeros, so the sum is exact.
      column.values.assign(column.weights.size(), 0);
      read_weighted_points(column.weights, held_, read, column.values.data());
      for (double& value : column.values) reduction.sum(value);
    }
  }

  std::vector<double> values() const override {
    std::vector<double> row;
    row.reserve(columns_.size());
    for (const Column& column : columns_) {
      row.push_back(weighted_sum(column.weights, column.values.data()));
    }
    return row;
  }

 private:
  struct Column {
    std::size_t field;
    WeightedPoints weights;
    std::vector<double> values;
  };

  Index3 offset_;
  Box held_;
  std::vector<Column> columns_;
};

/// On a line that moves, no rank knows where the others' cells are. So each offers its first and
/// last cell and its nearest two to each probe, among which are the ones that interpolation takes.
class MovingProbes : public Probes {
 public:
  MovingProbes(std::vector<Position> points, const Problem& problem, const Block& block)
      : points_(std::move(points)),
        problem_(problem),
        block_(block),
        record_size_(first_value + problem.fields.size()),
        rank_size_(record_size_ * (2 + 2 * points_.size())) {}

  void offer(const Model& model, Reduction& reduction) override {
    const std::vector<double> corners = model.moved_corners();
    const auto centre = [&](Index i) { return (corners[i] + corners[i + 1]) / 2; };
    records_.assign(rank_size_ * block_.communicator().size(), 0);
    double* record = &records_[rank_size_ * block_.communicator().rank()];
    for (const Index i : offered_cells(corners, centre)) {
      record[0] = static_cast<double>(block_.offset()[0] + i);
      record[1] = centre(i);
      for (std::size_t field = 0; field < problem_.fields.size(); ++field) {
        model.read(field, Box().with(0, i, i + 1), record + first_value + field);
      }
      record += record_size_;
    }
    for (double& number : records_) reduction.sum(number);
    min_ = corners.front();
    max_ = corners.back();
    reduction.min(min_);
    reduction.max(max_);
  }

  std::vector<double> values() const override {
    const std::vector<const double*> cells = cells_in_order();
    const Interpolator interpolator(
        problem_, {std::ssize(cells), [&](Index i) { return cells[i][1]; }, min_, max_,
                   problem_.grid.axes[0].is_periodic()});
    std::vector<double> row;
    for (const Position& point : points_) {
      for (std::size_t field = 0; field < problem_.fields.size(); ++field) {
        const WeightedPoints weights = interpolator.weights(point, problem_.fields[field]);
        std::vector<double> known;
        for (const WeightedPoint& term : weights) {
          known.push_back(field == problem_.position_field
                              ? point[0]
                              : cells[term.point[0]][first_value + field]);
        }
        row.push_back(weighted_sum(weights, known.data()));
      }
    }
    return row;
  }

 private:
  /// A cell's record holds its global index, its centre, and then its fields.
  static constexpr std::size_t first_value = 2;

  std::vector<Index> offered_cells(const std::vector<double>& corners,
                                   const std::function<double(Index)>& centre) const {
    const Axis& axis = problem_.grid.axes[0];
    const Index count = block_.count()[0];
    std::array<ValueLine, 3> lines = value_lines(problem_.grid);
    lines[0] = {count, centre, corners.front(), corners.back()};
    const double middle = (corners.front() + corners.back()) / 2;
    std::vector<Index> cells{0, count - 1};
    for (const Position& point : points_) {
      const double x = axis.is_periodic()
                           ? middle + std::remainder(point[0] - middle, axis.max() - axis.min())
                           : point[0];
      const WeightedPoints nearest = linear_weights(lines, {x, 0, 0});
      cells.insert(cells.end(), {nearest.front().point[0], nearest.back().point[0]});
    }
    return cells;
  }

  std::vector<const double*> cells_in_order() const {
    std::map<double, const double*> by_index;
    for (std::size_t n = 0; n < records_.size(); n += record_size_) {
      by_index[records_[n]] = &records_[n];
    }
    std::vector<const double*> cells;
    cells.reserve(by_index.size());
    for (const auto& [index, record] : by_index) cells.push_back(record);
    return cells;
  }

  std::vector<Position> points_;
  const Problem& problem_;
  const Block& block_;
  std::size_t record_size_;
  std::size_t rank_size_;
  std::vector<double> records_;
  double min_ = 0;
  double max_ = 0;
};

Position read_probe(const Entry& entry, const Scope& scope, const Names& coordinates) {
  if (coordinates.size() == 1 && !entry.is_list()) return {scope.number(entry), 0, 0};
  const std::string meaning = join_words(coordinates, "and");
  if (!entry.is_list()) throw entry.must_be("a point: a list of " + meaning);
  Position point{};
  std::ranges::transform(entry.list(coordinates.size(), meaning), point.begin(),
                         [&](const Entry& number) { return scope.number(number); });
  return point;
}

}  // namespace

std::vector<Position> read_probes(const Entry& entry, const Scope& scope, const Problem& problem) {
  if (!entry.is_list()) throw entry.must_be("a list of points");
  const std::vector<Entry> items = entry.list();
  if (items.size() > most_probes) {
    throw entry.error(
        fmt::format("{} has {} points; the limit is {}", entry.path(), items.size(), most_probes));
  }
  const Interpolator interpolator(problem);
  std::vector<Position> points;
  for (const Entry& item : items) {
    const Position point = read_probe(item, scope, space_coordinates(problem.grid));
    if (!problem.position_field && interpolator.weights(point, problem.fields[0]).empty()) {
      throw item.error(fmt::format("{} at {}", item.path(), interpolator.describe_outside(point)));
    }
    points.push_back(point);
  }
  return points;
}

std::unique_ptr<Probes> make_probes(const std::vector<Position>& points, const Problem& problem,
                                    const Block& block) {
  if (problem.position_field) return std::make_unique<MovingProbes>(points, problem, block);
  return std::make_unique<FixedProbes>(points, problem, block);
}

}  // namespace courant
