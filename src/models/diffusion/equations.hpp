#pragma once

#include <memory>

#include "linear/stencil.hpp"
#include "models/diffusion/plain_rows.hpp"
#include "models/diffusion/volume_term.hpp"

namespace courant {

/// Puts the axes, the volume terms and the boundaries together into one rank's rows. Nothing here
/// communicates.
class Equations {
 public:
  /// What this rank's rows say about the whole operator.
  struct Findings {
    bool is_anchored = false;      ///< some row does not sum to zero
    double largest_diagonal = 0;   ///< of whole rows; only sought where some points may be fixed
    std::array<double, 6> hold{};  ///< summed over each side's points
  };

  /// `terms` and `block` must outlive it.
  Equations(const Terms& terms, const Block& block);

  const Metric& metric() const { return metric_; }
  const Domain& domain() const { return domain_; }

  /// Gives the coefficients of `a` their shapes, and zeros.
  void allocate(Stencil& a, bool is_newton) const;
  /// Sets those coefficients, but for the diagonal of fixed points.
  Findings fill(const Instant& instant, Stencil& a);
  /// Sets the unknowns of `b`.
  void fill_right_side(const Instant& instant, Field& b);
  /// The capacity times the rows' shares; for Newton, its derivative by the field.
  Coefficient capacity(const Instant& instant);

 private:
  struct Direction {
    Direction(const Equations& owner, int axis);

    FaceMeans means;
    JunctionRows junctions;
    std::optional<PlainRows> plain;  ///< absent if the rank has no unknowns
  };

  void fill_axis(const Instant& instant, int axis, Stencil& a, Findings& findings);
  /// The flux through the wall of a cut cell, per unit of the whole volume.
  static Outflow outflow(const Instant& instant, const Cut& cut);
  void clear_fixed_rows(Stencil& a, Findings& findings) const;

  const Terms& terms_;
  Metric metric_;
  Variation variation_;
  Domain domain_;
  /// Null along an axis that is unused, or periodic with one point.
  std::array<std::unique_ptr<Direction>, 3> directions_;
  VolumeTerm source_;
  /// Frozen, then Newton's.
  std::array<VolumeTerm, 2> reactions_;
  /// Likewise; compiled when first needed.
  std::array<std::optional<VolumeTerm>, 2> capacities_;
  /// Whether K or a rule uses the field. If not, the state is kept from the boundaries' rows.
  bool couplings_use_field_;
};

/// Whether the frozen stencil depends on the state.
bool couplings_use_field(const Terms& terms);
bool diffusivity_uses_field(const Terms& terms);

}  // namespace courant
