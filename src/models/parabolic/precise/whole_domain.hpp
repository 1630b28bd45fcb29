#pragma once

#include "models/parabolic/time_scheme.hpp"

namespace courant {

/// Steps by the exponential of the whole operator, which must be linear and constant. Every rank
/// holds all of that dense matrix. Data that change in time are taken as a parabola in each step.
std::unique_ptr<TimeScheme> make_whole_domain_scheme(SemiDiscrete& system);

}  // namespace courant
