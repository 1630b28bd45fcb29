#pragma once

#include "linear/stencil.hpp"
#include "models/diffusion/domain.hpp"

namespace courant {

/// The times of a step: its start, that at which its coefficients are frozen, and its end.
using Moments = std::array<double, 3>;

/// The weights of a sum over the three `Moments`.
struct Blend {
  double start = 0;
  double frozen = 0;
  double end = 0;
};

/// A weight for each axis.
using AxisWeights = std::array<double, 3>;

/// Whether there is no region, and each side has one condition all over.
bool has_plain_sides(const Terms& terms, const Grid& grid);

/// The parts g_a of b that the boundary's data bring along each axis, so that A_a u − g_a is that
/// axis's whole difference operator. Flux data that depend on other fields are left out.
class IntermediateSides {
 public:
  /// `block` must outlive it. Local to the rank.
  IntermediateSides(const Block& block, const Terms& terms);

  /// Takes the data at the `times` of a step. `a` and `mass` must live through it. Collective.
  void freeze(const Moments& times, const Field& state, const Stencil& a, const Coefficient& mass);

  /// Whether the data can differ between those times.
  bool moves() const { return moves_; }

  /// Adds a `blend` of g_axis to `target`. If the sides are plain, their data first pass through
  /// Π (1 + along_b A_b/m) over the other axes b, last axis first, which makes them those of an
  /// intermediate level: Fairweather and Mitchell (1967). Collective.
  void add(int axis, const Blend& blend, const AxisWeights& along, Field& target);

 private:
  /// Points that one datum reaches.
  struct Link {
    const Junction* junction;
    std::array<double, 3> values{};  ///< by moment: u, or the flux that comes in
  };

  struct Face {
    Side side;
    std::vector<Link> links;
    /// On a plain side that this rank touches: one value for each line that ends there.
    Field plane;
    Field differences;
  };

  double datum(const Junction& junction, Side side, double time, const Field& state) const;
  /// The factor of the datum in the row of `point`.
  double weight(const Junction& junction, Side side, const Index3& point) const;
  /// plane += factor·A_axis plane/m
  void apply_along(Face& face, int axis, double factor);
  void difference(Face& face, int axis, const Box& lines) const;
  void extrapolate_to_rim(Field& values, Side rim, const Box& lines) const;

  Terms terms_;
  Metric metric_;
  Domain domain_;
  Halo halo_;
  std::vector<Face> faces_;
  bool is_plain_;
  bool moves_;
  bool is_known_ = false;
  const Stencil* a_ = nullptr;
  const Coefficient* mass_ = nullptr;
};

}  // namespace courant
