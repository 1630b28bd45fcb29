#pragma once

#include "linear/sparse_system.hpp"
#include "models/hyperbolic/transport/implicit/step_equations.hpp"

namespace courant {

struct ImplicitSettings {
  ImplicitMethod method;
  SparseSettings solver;
  std::string petsc;
};

std::unique_ptr<TimeModel> make_implicit_model(const Block& block,
                                               const std::shared_ptr<const Transport>& transport,
                                               const ImplicitSettings& settings);

}  // namespace courant
