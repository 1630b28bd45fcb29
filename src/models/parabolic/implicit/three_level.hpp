// Implicit schemes that use the level before the present one.
#pragma once

#include "models/parabolic/time_scheme.hpp"

namespace courant {

/// m [(1 + θ)(uⁿ⁺¹ − uⁿ) − θ(uⁿ − uⁿ⁻¹)] = Δt r(uⁿ⁺¹)
SchemePlan read_three_level(const SchemeRequest& request);
/// That with θ = ½.
SchemePlan read_bdf2(const SchemeRequest& request);
/// m(uⁿ)(uⁿ⁺¹ − uⁿ⁻¹) = 2Δt [b − A(uⁿ)(uⁿ⁺¹ + uⁿ + uⁿ⁻¹)/3], which is linear in uⁿ⁺¹.
SchemePlan read_lees(const SchemeRequest& request);

}  // namespace courant
