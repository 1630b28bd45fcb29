#pragma once

#include <functional>
#include <vector>

#include "models/parabolic/precise/weights.hpp"
#include "models/parabolic/semi_discrete.hpp"

namespace courant {

/// A scheme's weights at every point. They are computed again only if they can have changed.
class PointWeights {
 public:
  /// Keeps the first `count` of the weights that `of_xi` gives. `system` must outlive it.
  PointWeights(SemiDiscrete& system, std::size_t count, std::function<Weights(double)> of_xi);

  /// Collective. Throws a numerical failure if any neighbour has a negative weight.
  void update(double time, const Vectors& u, double dt);

  Weights at(double xi) const { return of_xi_(xi); }

  /// Calls `visit(field, i, w)` for each place `i` in the vectors' storage, with `w(k)` its
  /// weights. They are zero where there is no u_t.
  template <class Visit>
  void for_each(Visit&& visit) const {
    for (std::size_t field = 0; field < system_.fields(); ++field) {
      for (Index i = 0, size = weights_[0][field].layout().size; i < size; i += lanes) {
        visit(field, i, [&](std::size_t k) { return load(weights_[k][field].storage() + i); });
      }
    }
  }

 private:
  void update_field(std::size_t field, double time, const Vectors& u);

  SemiDiscrete& system_;
  std::function<Weights(double)> of_xi_;
  std::vector<Vectors> weights_;
  double dt_ = 0;
};

}  // namespace courant
