// q_t + Σ A_d(x, t, q) ∂q/∂x_d = s(x, t, q), as a case describes it. Advection has one field.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "models/common/field_formulas.hpp"
#include "models/equation.hpp"

namespace courant {

/// The condition on a side, or on a part of one.
struct TransportSide {
  enum class Kind {
    outflow,  ///< no data: waves leave, and any that enter have no gradient
    given,    ///< the waves that enter are those of `values` on the side; the others leave
    exact,    ///< likewise, but `values` hold beyond the side too
    wall,     ///< a mirror, in which the `odd` fields change sign
  };

  bool is_open() const { return kind == Kind::outflow || kind == Kind::given; }

  Kind kind = Kind::outflow;
  /// Absent for the last part of a side, which takes the rest.
  std::optional<Formula> where;
  std::vector<int> odd;
  /// One per field. Those of a `given` side may use the fields, which reflects outgoing waves.
  std::vector<Formula> values;
};

/// The reader has checked that the matrices have real eigenvalues at a sample of the initial state.
struct Transport {
  int components() const { return static_cast<int>(fields.size()); }
  bool uses_fields(const Formula& formula) const { return uses_any(formula.expr, fields); }
  /// Whether no matrix uses the fields. The source still may.
  bool is_linear() const {
    return std::ranges::none_of(matrices, [&](const std::vector<Formula>& matrix) {
      return std::ranges::any_of(matrix, [&](auto& entry) { return uses_fields(entry); });
    });
  }

  Grid grid;
  Names fields;
  /// A along each axis in use, row by row.
  std::array<std::vector<Formula>, 3> matrices;
  std::vector<Formula> source;   ///< one per field, any manufactured part included; or none
  std::vector<Formula> initial;  ///< one per field
  /// By `Side::number`; none for a periodic or unused axis.
  std::array<std::vector<TransportSide>, 6> sides;
  /// For `Model::take_warnings`: sides whose data, or lack of them, do not suit the flow.
  std::vector<std::string> warnings;
};

/// A row of the catalogues of `advection` and `quasilinear`.
struct TransportRow : SchemeInfo {
  /// Reads the options in `[scheme]` of the case's `root`. The caller fills in the problem's
  /// `scheme`, `grid`, `fields`, `totals` (the fields' names) and `exact`, and has checked
  /// `dimensions` and `needs_linear`.
  std::function<Problem(const Entry& root, const Scope& scope,
                        const std::shared_ptr<const Transport>& transport)>
      read;
  bool for_advection = true;
  bool for_quasilinear = true;
  bool needs_linear = false;
};

// The families, which `transport_rows` in catalogue.cpp lists.
std::vector<TransportRow> explicit_transport_schemes();
std::vector<TransportRow> implicit_transport_schemes();

}  // namespace courant
