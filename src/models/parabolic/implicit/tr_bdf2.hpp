#pragma once

#include "models/parabolic/time_scheme.hpp"

namespace courant {

/// TR-BDF2, which controls its error in a step that has a tolerance.
SchemePlan read_tr_bdf2(const SchemeRequest& request);

}  // namespace courant
