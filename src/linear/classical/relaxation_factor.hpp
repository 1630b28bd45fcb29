#pragma once

#include <optional>
#include <string>

#include "base/index.hpp"

namespace courant {

/// The ω of SOR or SSOR: a given one, or one that starts at 1 and rises towards the best as the
/// rate of the iteration reveals μ, the spectral radius of Jacobi's (Hageman and Young 1981,
/// chapter 9).
class RelaxationFactor {
 public:
  enum class Sweeps { forward, symmetric };

  /// An estimate of μ is kept below `largest_radius`.
  RelaxationFactor(std::optional<double> given, Sweeps sweeps, double largest_radius = 1)
      : omega_(given.value_or(1)),
        is_estimated_(!given),
        sweeps_(sweeps),
        largest_radius_(largest_radius) {}

  double value() const { return omega_; }
  /// "omega = 1.8215, estimated"
  std::string description() const;

  /// Comes before iterating on another problem.
  void restart() { steps_ = 0; }
  /// Takes the norm of the residual, or of the change, at each iteration.
  void observe(double size);

 private:
  void adapt_to(double rate);
  double jacobi_radius(double rate) const;
  double best_omega(double radius) const;

  double omega_;
  bool is_estimated_;
  Sweeps sweeps_;
  double largest_radius_;
  Index steps_ = 0;  ///< since the rate was last measured
  double earlier_size_ = 0;
};

}  // namespace courant
