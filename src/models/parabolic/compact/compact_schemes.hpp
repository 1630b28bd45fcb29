// The readers of this family's rows.
#pragma once

#include "models/parabolic/time_scheme.hpp"

namespace courant {

SchemePlan read_douglas(const SchemeRequest& request);
SchemePlan read_hermite(const SchemeRequest& request);
SchemePlan read_keller_box(const SchemeRequest& request);
SchemePlan read_predictor_corrector(const SchemeRequest& request);

/// Refuses a problem that a linear scheme with differences of its own cannot take.
void require_plain_terms(const SchemeRequest& request, const Terms& terms);

}  // namespace courant
