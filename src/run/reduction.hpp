#pragma once

#include <utility>
#include <vector>

#include "base/communicator.hpp"

namespace courant {

/// Gathers numbers from here and there for one reduction, which leaves each result in its place.
class Reduction {
 public:
  void sum(double& value) { sums_.push_back(&value); }
  void max(double& value) { extremes_.emplace_back(&value, 1); }
  void min(double& value) { extremes_.emplace_back(&value, -1); }
  void any(bool& flag) { flags_.push_back(&flag); }

  /// Collective.
  void run(const Communicator& communicator) const;

 private:
  std::vector<double*> sums_;
  std::vector<std::pair<double*, double>> extremes_;
  std::vector<bool*> flags_;
};

}  // namespace courant
