#pragma once

#include <optional>

#include "base/index.hpp"

namespace courant {

/// The ω of SOR: a given one, or one that starts at 1 and rises towards the best as the rate of the
/// iteration reveals μ, the spectral radius of Jacobi's (Hageman and Young 1981).
class RelaxationFactor {
 public:
  /// An estimate of μ is kept below `largest_radius`.
  explicit RelaxationFactor(std::optional<double> given, double largest_radius = 1)
      : omega_(given.value_or(1)), is_estimated_(!given), largest_radius_(largest_radius) {}

  double value() const { return omega_; }
  bool is_estimated() const { return is_estimated_; }

  /// Comes before iterating on another problem.
  void restart() { steps_ = 0; }
  /// Takes the norm of the residual at each iteration.
  void observe(double size);

 private:
  void suit_rate(double rate);

  double omega_;
  bool is_estimated_;
  double largest_radius_;
  Index steps_ = 0;  ///< since the rate was last measured
  double earlier_size_ = 0;
};

}  // namespace courant
