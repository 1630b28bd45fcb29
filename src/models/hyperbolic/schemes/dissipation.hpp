// The parts of the dissipative schemes that do not depend on the law. A wave of speed a and
// strength α is damped by Qα − |a|(1 − λ|a|)g, where g is α in smooth flow and 0 at a jump.
#pragma once

#include <limits>
#include <vector>

#include "models/hyperbolic/schemes/faces.hpp"

namespace courant {

/// Q(a): the chord of |a| between two bounds on a face's speeds, widened to include 0. It is |a|
/// at either bound, and stays positive between bounds of opposite sign.
class Chord {
 public:
  Chord(const Pack& slowest, const Pack& fastest) {
    const Pack low = min(slowest, Pack(0));
    const Pack high = max(fastest, Pack(0));
    const Mask has_inverse = high - low > Pack(std::numeric_limits<double>::min());
    const Pack scale = select(has_inverse, 1.0 / (high - low), Pack(0));
    slope_ = (high + low) * scale;
    at_rest_ = -2.0 * (high * low) * scale;
  }

  Pack operator()(const Pack& speed) const { return slope_ * speed + at_rest_; }
  const Pack& at_rest() const { return at_rest_; }

 private:
  Pack slope_;
  Pack at_rest_;
};

/// |a|(1 − λ|a|): by how much upwinding damps a wave more than Lax and Wendroff's scheme does.
inline Pack excess_damping(const Pack& speed, const Pack& ratio) {
  return abs(speed) * (1.0 - ratio * abs(speed));
}

/// How g follows from the strengths of a wave at neighbouring faces.
struct DissipativeForm {
  const char* name;
  /// Writes g at `faces` to `out`, from the pencil's `speeds` there and its `strengths` at
  /// `reach` − 1 more faces on each side.
  void (*limit)(const Pencil& pencil, Rows out, Span faces);
  Index reach;
};

// The values of `scheme.form`, the default first.

/// g = (1 − θ)α, with a switch θ that rises from 0 to 1 with the roughness.
std::vector<DissipativeForm> hybrid_forms();
/// g is a limited mean of the strengths.
std::vector<DissipativeForm> corrected_forms();

}  // namespace courant
