#pragma once

#include <memory>

#include "models/hyperbolic/law.hpp"

namespace courant {

/// What the gas knows beyond `Law`.
class GasConstants {
 public:
  virtual ~GasConstants() = default;
  virtual double gamma() const = 0;
};

/// `law` must be of `LawKind::gas`.
inline double gamma_of(const Law& law) { return dynamic_cast<const GasConstants&>(law).gamma(); }

/// A gas that `may_be_cold` takes data with no pressure.
std::unique_ptr<Law> make_gas_law(const Grid& grid, double gamma, bool may_be_cold = false);

}  // namespace courant
