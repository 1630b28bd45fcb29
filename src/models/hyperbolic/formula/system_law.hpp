#pragma once

#include <memory>

#include "models/hyperbolic/formula/eigensystem.hpp"
#include "models/hyperbolic/formula/formula_law.hpp"

namespace courant {

/// The law for 2 to `most_fields` fields. Its survey at time 0 has a fault wherever the state is
/// not hyperbolic.
std::unique_ptr<Law> make_system_law(const Grid& grid, const WrittenLaw& written);

}  // namespace courant
