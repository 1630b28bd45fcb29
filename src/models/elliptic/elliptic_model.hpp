#pragma once

#include "models/diffusion/solver_input.hpp"
#include "models/elliptic/scheme.hpp"

namespace courant {

struct EllipticSettings {
  Terms terms;
  EllipticScheme scheme;
  SolverChoice solver;
  std::optional<Formula> first_guess;
};

std::unique_ptr<SteadyModel> make_elliptic_model(const Block& block, EllipticSettings settings);

/// Of a model that `make_elliptic_model` made.
const EllipticSettings& elliptic_settings_of(const SteadyModel& model);

}  // namespace courant
