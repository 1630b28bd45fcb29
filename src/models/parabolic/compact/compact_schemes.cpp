#include "models/parabolic/time_scheme.hpp"

namespace courant {

std::vector<TimeSchemeRow> compact_schemes() { return {}; }

}  // namespace courant
