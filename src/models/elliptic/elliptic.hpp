// −div(K grad u) + a·grad u + c u = s
#pragma once

#include "models/elliptic/scheme.hpp"

namespace courant {

Problem read_elliptic(const Entry& root, Scope& scope);

}  // namespace courant
