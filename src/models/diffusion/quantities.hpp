// What formulas may read of the state beside the field's own value: other fields, and derivatives.
#pragma once

#include <deque>
#include <map>
#include <span>

#include "grid/halo.hpp"
#include "models/diffusion/metric.hpp"

namespace courant {

class Domain;

/// The variables of `expr` that are such quantities.
Names quantities_in(const Terms& terms, const Expr& expr);
/// "u_x", or "u_xx" for `order` 2: a derivative by the coordinate.
std::string derivative_name(const std::string& field, const Axis& axis, int order = 1);

/// The values at a block's points of the quantities that some Terms use.
class Quantities {
 public:
  /// A derivative of the own field that the source uses. With u, it changes by
  /// Σ weight·(δu − δu of the next point), as a Stencil's row does.
  struct OwnDerivative {
    std::string name;
    int axis;
    const Both<Field>* weights;
  };

  Quantities(const Terms& terms, const Metric& metric, const Domain& domain);

  /// From the equation's own `state`, and all the fields with their Dirichlet data. Collective.
  void update(double time, const Field* state, std::span<const Field> whole);

  /// With its ghosts filled.
  const Field& operator[](const std::string& name) const;
  /// Linear from `point` to a `position` within a cell's width of it.
  double near(const std::string& name, const Index3& point, const Position& position) const;
  const std::vector<OwnDerivative>& own_derivatives() const { return own_derivatives_; }

 private:
  /// The first and the second derivative of a field along an axis.
  struct Derivatives {
    std::string field;
    int axis;
    std::array<Field, 2> values;
    std::array<Both<Field>, 2> weights;  ///< only of an `OwnDerivative`
  };

  /// The derivative at some distance from a point, and its weight as in `OwnDerivative`.
  struct Slope {
    /// To a value that is higher by `rise`, a signed `distance` away.
    static Slope towards(double distance, double rise) {
      return {distance / 2, rise / distance, -1 / distance};
    }

    double offset;
    double value;
    double weight;
  };
  using Slopes = Both<std::optional<Slope>>;

  void add(const std::string& field, int axis, const Names& used);
  bool has_neighbour(const Index3& point, int axis, int end) const;
  Slopes slopes_at(const Field& u, const Index3& point, int axis) const;
  void differentiate(Derivatives& derivatives, double time);
  static void set(Derivatives& derivatives, const Index3& point, const Slopes& slopes);
  void extrapolate_to_ends(Derivatives& derivatives) const;
  void use_side_data(Derivatives& derivatives, double time) const;

  const Terms& terms_;
  const Metric& metric_;
  const Domain& domain_;
  Layout layout_;
  Halo halo_;
  std::map<std::string, Field> fields_;
  std::deque<Derivatives> derivatives_;
  std::map<std::string, const Field*> derivative_values_;
  std::vector<OwnDerivative> own_derivatives_;
};

/// When and about what the equations are taken.
struct Instant {
  double value(const Index3& point) const { return state != nullptr ? (*state)[point] : 0; }

  double time;
  /// Null if no formula uses the state. If a diffusivity does, the ghosts are filled.
  const Field* state;
  bool is_newton;
  const Quantities* quantities;
};

}  // namespace courant
