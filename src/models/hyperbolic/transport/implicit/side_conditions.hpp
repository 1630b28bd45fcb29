#pragma once

#include "models/hyperbolic/transport/implicit/point_formulas.hpp"
#include "models/hyperbolic/transport/transport.hpp"

namespace courant {

/// A part of a side, ready to be evaluated.
struct SideCondition {
  /// `transport` must outlive it.
  SideCondition(const Transport& transport, const TransportSide& side) : part(side) {
    if (side.where) where.emplace(transport.grid, Names{}, std::vector{*side.where});
    if (!side.values.empty()) data.emplace(transport.grid, transport.fields, side.values, true);
  }

  bool is_wall() const { return part.kind == TransportSide::Kind::wall; }

  const TransportSide& part;
  std::optional<PointFormulas> where;
  std::optional<PointFormulas> data;  ///< with slopes
};

class SideConditions {
 public:
  explicit SideConditions(const Transport& transport) {
    for (std::size_t side = 0; side < sides_.size(); ++side) {
      for (const TransportSide& part : transport.sides[side]) {
        sides_[side].emplace_back(transport, part);
      }
    }
  }

  /// The part that holds at a place on `side`.
  SideCondition& at(Side side, const Place& place, double time) {
    for (SideCondition& condition : sides_[side.number()]) {
      if (!condition.where) break;
      condition.where->evaluate(place, time);
      if (condition.where->values()[0] != 0) return condition;
    }
    return sides_[side.number()].back();
  }

 private:
  std::array<std::vector<SideCondition>, 6> sides_;
};

}  // namespace courant
