#pragma once

#include <array>
#include <memory>

#include "models/hyperbolic/law.hpp"

namespace courant {

/// What a scalar law u_t + div f(u) = s knows beyond `Law`. Its f need not be convex.
class ScalarWaves {
 public:
  virtual ~ScalarWaves() = default;

  /// Whether f is convex or concave over the range of the initial and boundary data.
  virtual bool is_convex() const = 0;
  /// The least and the greatest f′ between the states `left` and `right`, on the packs of `faces`.
  virtual void speed_range(const Pencil& pencil, Rows left, Rows right, Span faces, double* least,
                           double* greatest) const = 0;
  /// u at x/t = `speed` in the entropy solution of the Riemann problem at the entry `face`.
  virtual double sample_riemann(const Pencil& pencil, Index face, double left, double right,
                                double speed) const = 0;
};

struct WrittenLaw;

/// The values of `scheme.flux`, the default first.
Names scalar_fluxes();

/// `data` holds the least and the greatest of the initial and boundary values.
std::unique_ptr<Law> make_scalar_law(const Grid& grid, const WrittenLaw& written,
                                     const std::array<double, 2>& data);

/// `law` must be of `LawKind::scalar`.
inline const ScalarWaves& scalar_waves(const Law& law) {
  return dynamic_cast<const ScalarWaves&>(law);
}

}  // namespace courant
