#include "models/parabolic/time_scheme.hpp"

namespace courant {

std::vector<TimeSchemeRow> explicit_schemes() { return {}; }

}  // namespace courant
