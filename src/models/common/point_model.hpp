#pragma once

#include <utility>

#include "grid/block.hpp"
#include "input/scope.hpp"
#include "models/model.hpp"

namespace courant {

/// A model on a Cartesian grid that keeps each field's values, as they are reported, at every
/// point.
class PointModel : public TimeModel {
 public:
  /// The integrals and extremes, with no limit on the step.
  Survey survey(double time) override;
  void read(std::size_t field, const Box& box, double* out) const override;
  std::vector<StateField> state() override;
  std::vector<std::string> take_warnings() override { return std::exchange(warnings_, {}); }

 protected:
  PointModel(const Block& block, Names fields, Index ghosts, std::vector<std::string> warnings);

  /// Sets the fields to one formula each, at t = 0. Collective; throws a bad-input Error.
  void sample(const std::vector<Formula>& formulas);

  const Block& block_;
  Names fields_;
  std::vector<Field> values_;
  std::vector<std::string> warnings_;
};

}  // namespace courant
