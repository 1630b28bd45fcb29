// The readers of the explicit schemes.
#pragma once

#include "models/parabolic/time_scheme.hpp"

namespace courant {

SchemePlan read_forward_euler(const SchemeRequest& request);
SchemePlan read_maccormack(const SchemeRequest& request);
SchemePlan read_du_fort_frankel(const SchemeRequest& request);
SchemePlan read_richardson(const SchemeRequest& request);
SchemePlan read_hopscotch(const SchemeRequest& request);
SchemePlan read_saulyev(const SchemeRequest& request);

}  // namespace courant
