#pragma once

#include <vector>

#include "base/buffer.hpp"
#include "models/model.hpp"

namespace courant {

/// Measures how far a model is from a steady state, with a copy of its fields. Local to the rank.
class ChangeMeter {
 public:
  ChangeMeter(const Box& box, std::size_t fields);

  /// The largest change of any value since the last call.
  double measure(const Model& model);

 private:
  Box box_;
  std::vector<Buffer> previous_;
};

}  // namespace courant
