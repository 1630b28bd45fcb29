#pragma once

#include <memory>

#include "models/hyperbolic/geometry.hpp"
#include "models/hyperbolic/settings.hpp"
#include "models/problem.hpp"

namespace courant {

/// The problem that `settings` define on `grid`, less its exact solution.
Problem hyperbolic_problem(Grid grid, const std::shared_ptr<const HyperbolicSettings>& settings,
                           const GeometryMaker& geometry = {});

/// Of a model that such a problem built.
const HyperbolicSettings& hyperbolic_settings_of(const TimeModel& model);

}  // namespace courant
