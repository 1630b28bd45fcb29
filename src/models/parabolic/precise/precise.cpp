#include "models/parabolic/time_scheme.hpp"

namespace courant {

std::vector<TimeSchemeRow> precise_schemes() { return {}; }

}  // namespace courant
