#pragma once

#include <optional>
#include <string>

#include "base/index.hpp"

namespace courant {

/// The ω of SOR or SSOR: a given one, or one that starts at 1 and rises towards the best as the
/// iteration reveals μ, the spectral radius of Jacobi's (Hageman and Young 1981).
class RelaxationFactor {
 public:
  /// An estimate of μ is kept below `largest_radius`.
  explicit RelaxationFactor(std::optional<double> given, double largest_radius = 1)
      : omega_(given.value_or(1)), is_estimated_(!given), largest_radius_(largest_radius) {}

  double value() const { return omega_; }
  bool is_estimated() const { return is_estimated_; }
  /// "omega = 1.8215, estimated"
  std::string description() const;

  /// Comes before iterating on another problem.
  void restart() { steps_ = 0; }
  /// For SOR: takes the norm of the residual at each iteration.
  void observe(double size);
  /// For SSOR: takes a lower bound on μ.
  void suit_symmetric_sweeps(double radius);

 private:
  void suit_rate(double rate);
  void raise_to(double best);

  double omega_;
  bool is_estimated_;
  double largest_radius_;
  Index steps_ = 0;  ///< since the rate was last measured
  double earlier_size_ = 0;
};

}  // namespace courant
