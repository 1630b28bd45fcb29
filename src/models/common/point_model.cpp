#include "models/common/point_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "input/sampler.hpp"

namespace courant {

PointModel::PointModel(const Block& block, Names fields, Index ghosts,
                       std::vector<std::string> warnings)
    : block_(block), fields_(std::move(fields)), warnings_(std::move(warnings)) {
  const Layout layout(block.count(), block.dimensions(), ghosts);
  while (values_.size() < fields_.size()) values_.emplace_back(layout);
}

void PointModel::sample(const std::vector<Formula>& formulas) {
  block_.communicator().agree([&] {
    Sampler sampler(formulas, Lattice(block_, block_.box()));
    sampler.set_time(0);
    for_each_row(block_.box(), [&](Index j, Index k) {
      sampler.evaluate(j, k);
      sampler.require_finite();
      for (std::size_t field = 0; field < values_.size(); ++field) {
        std::copy_n(sampler.values(field), block_.count()[0], values_[field].row(j, k));
      }
    });
  });
}

Survey PointModel::survey(double /*time*/) {
  std::array<std::vector<double>, 3> weights;
  for (int axis = 0; axis < 3; ++axis) {
    for (Index i = 0; i < block_.count()[axis]; ++i) {
      weights[axis].push_back(block_.grid().axes[axis].weight(block_.offset()[axis] + i));
    }
  }
  Survey survey;
  for (std::size_t field = 0; field < values_.size(); ++field) {
    double& total = survey.totals.emplace_back(0);
    double& least = survey.minima.emplace_back(HUGE_VAL);
    double& most = survey.maxima.emplace_back(-HUGE_VAL);
    for_each_point(block_.box(), [&](const Index3& point) {
      const double value = values_[field][point];
      total += weights[0][point[0]] * weights[1][point[1]] * weights[2][point[2]] * value;
      least = std::min(least, value);
      most = std::max(most, value);
      if (std::isfinite(value) || !survey.breakdown.empty()) return;
      survey.breakdown = fmt::format("{} has blown up at {}", fields_[field],
                                     block_.grid().describe_point(block_.global(point)));
    });
  }
  return survey;
}

void PointModel::read(std::size_t field, const Box& box, double* out) const {
  for_each_row(box, [&](Index j, Index k) {
    out = std::copy_n(values_[field].row(j, k) + box.begin[0], box.count(0), out);
  });
}

std::vector<StateField> PointModel::state() {
  std::vector<StateField> state;
  for (std::size_t field = 0; field < values_.size(); ++field) {
    state.push_back({fmt::format("field_{}", field), &values_[field]});
  }
  return state;
}

}  // namespace courant
