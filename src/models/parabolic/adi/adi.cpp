#include "models/parabolic/time_scheme.hpp"

namespace courant {

std::vector<TimeSchemeRow> adi_schemes() { return {}; }

}  // namespace courant
