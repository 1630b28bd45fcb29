#pragma once

#include <memory>

#include "models/hyperbolic/law.hpp"

namespace courant {

std::unique_ptr<Law> make_gas_law(const Grid& grid, double gamma);

}  // namespace courant
