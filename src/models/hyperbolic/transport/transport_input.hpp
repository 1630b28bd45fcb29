#pragma once

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/formula/formula_law.hpp"
#include "models/hyperbolic/transport/transport.hpp"

namespace courant {

/// Whether a case gives a `velocity`, or `fields` and a `matrix`.
enum class TransportForm { advection, quasilinear };

struct TransportCase {
  std::shared_ptr<const Transport> transport;
  FieldFormulas exact;
};

/// Reads all but `[scheme]`, and binds `scope` to the grid.
TransportCase read_transport(const Entry& root, Scope& scope, TransportForm form);

/// The law that has no flux, and the matrices for its Jacobians.
WrittenLaw as_written_law(const Transport& transport);

}  // namespace courant
