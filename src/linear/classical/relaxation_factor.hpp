#pragma once

#include <optional>

#include "base/index.hpp"

namespace courant {

/// The ω of SOR: a given one, or one that starts at 1 and rises towards the best as the rate of the
/// iteration reveals μ, the spectral radius of Jacobi's (Hageman and Young 1981).
class RelaxationFactor {
 public:
  /// An unsymmetric problem comes with a bound on μ. As it may diverge below ω = 2, the estimate
  /// then falls again if the residual grows.
  RelaxationFactor(std::optional<double> given, std::optional<double> largest_radius)
      : omega_(given.value_or(1)), is_estimated_(!given), largest_radius_(largest_radius) {}

  double value() const { return omega_; }
  bool is_estimated() const { return is_estimated_; }

  /// Comes before iterating on another problem.
  void restart() { steps_ = 0; }
  /// Takes the norm of the residual at each iteration.
  void observe(double size);

 private:
  void retreat();
  void suit_rate(double rate);

  double omega_;
  bool is_estimated_;
  std::optional<double> largest_radius_;
  double highest_omega_ = 2;
  Index steps_ = 0;  ///< since the rate was last measured
  double earlier_size_ = 0;
  double smallest_size_ = 0;
};

}  // namespace courant
