#pragma once

#include <cmath>
#include <span>

#include "grid/field.hpp"
#include "input/sampler.hpp"
#include "models/parabolic/flux/face_flux.hpp"

namespace courant {

/// What is wanted of the faces: the flux alone, or its linearisation too.
enum class Detail { value, frozen, newton };

/// A face's flux as one of its two points takes it. With u at that point and v at the other, it
/// changes as total·u + across·(v − u) does; beyond a side, v is zero.
struct Passage {
  double flux = 0;
  double total = 0;
  double across = 0;
};

/// Evaluates one field's flux on a box of like faces, a row at a time. A face has the index of the
/// point above it. Local to the rank.
class FaceRows {
 public:
  FaceRows(const std::vector<Terms>& fields, std::size_t field, const Metric& metric,
           const FaceState& face, const Box& faces, Detail detail);

  int axis() const { return axis_; }
  const Box& faces() const { return sampler_.lattice().box; }

  /// `state` holds every field, with its Dirichlet data and its ghosts.
  void evaluate(double time, double step, std::span<const Field> state, Index j, Index k);
  /// Of the nth face of that row, for the point below it (`end` 0) or above.
  Passage passage(Index n, int end) const {
    if (detail_ == Detail::value) return {outputs_[end][n]};
    const auto with_slopes = [&](std::size_t first) {
      return Passage{outputs_[end][n], outputs_[first + 2 * end][n],
                     outputs_[first + 2 * end + 1][n]};
    };
    if (detail_ == Detail::newton) {
      // Where f has no second derivative, as u^1.5 at 0, the frozen slopes have to do.
      const Passage exact = with_slopes(newton_output);
      if (std::isfinite(exact.total + exact.across)) return exact;
    }
    return with_slopes(frozen_output);
  }
  /// As in `FaceFlux`.
  bool is_undefined(Index n) const { return outputs_[undefined_output][n] > 0; }

 private:
  /// The outputs are the two ends' fluxes, and then these; slopes are each end's total and across.
  static constexpr std::size_t undefined_output = 2;
  static constexpr std::size_t frozen_output = 3;
  static constexpr std::size_t newton_output = 7;

  double length(const Index3& face) const;

  const Metric& metric_;
  int axis_;
  std::optional<int> side_end_;  ///< the end of the segments that is on a side, if one is
  Detail detail_;
  Sampler sampler_;
  Buffer lengths_;
  std::optional<Index> lengths_at_;  ///< the index along the axis at which their row starts
  std::vector<const double*> outputs_;
};

}  // namespace courant
