#include "models/parabolic/precise/point_weights.hpp"

#include <algorithm>

#include "models/parabolic/vectors.hpp"

namespace courant {
namespace {

/// The schemes are stable because each point relaxes to a mean of its neighbours.
void require_mean_of_neighbours(const Stencil& a) {
  bool is_negative = false;
  for_each_point(a.unknowns, [&](const Index3& point) {
    for (int axis = 0; axis < a.dimensions(); ++axis) {
      const auto [least, most] = std::minmax({a.lower[axis][point], a.upper[axis][point]});
      is_negative = is_negative || least < -1e-12 * most;
    }
  });
  if (!a.block->communicator().any(is_negative)) return;
  throw numerical_failure(
      "single-point precise integration needs positive weights for a point's neighbours, and "
      "convection makes one negative on this grid.\n  Use scheme.convection = \"exponential\", or "
      "a finer grid.");
}

}  // namespace

PointWeights::PointWeights(SemiDiscrete& system, std::size_t count,
                           std::function<Weights(double)> of_xi)
    : system_(system), of_xi_(std::move(of_xi)) {
  while (weights_.size() < count) weights_.push_back(allocate_vectors(system));
}

void PointWeights::update(double time, const Vectors& u, double dt) {
  if (dt == dt_ && system_.is_linear() && system_.has_constant_operator()) return;
  dt_ = dt;
  for (std::size_t field = 0; field < u.size(); ++field) update_field(field, time, u);
}

void PointWeights::update_field(std::size_t field, double time, const Vectors& u) {
  const Stencil& a = system_.stencil(field, time, u);
  require_mean_of_neighbours(a);
  // A sink joins the point's own decay: left with the neighbours, it makes a leapfrog unstable.
  const Terms& terms = system_.discretization(field).terms();
  const Stencil& with_sink =
      terms.uses_field(terms.source) ? system_.stencil(field, time, u, Linearization::newton) : a;
  const Coefficient& capacity = system_.capacity(field, time, u);

  double last_xi = 0;
  Weights last = of_xi_(last_xi);
  for_each_point(a.unknowns, [&](const Index3& point) {
    if (capacity[point] == 0) return;
    const double decay = std::max({a.diagonal(point), with_sink.diagonal(point), 0.0});
    const double xi = dt_ * decay / capacity[point];
    if (xi != last_xi) last = of_xi_(xi);
    last_xi = xi;
    for (std::size_t k = 0; k < weights_.size(); ++k) weights_[k][field][point] = last[k];
  });
}

}  // namespace courant
