#pragma once

#include "input/sides.hpp"
#include "models/diffusion/field_input.hpp"

namespace courant {

/// Sets the rules of `terms` from the `sides` as written. Its diffusivity must be set already.
void read_rules(const Sides& sides, const FieldInput& reader, Terms& terms);

}  // namespace courant
