#pragma once

#include "grid/block.hpp"
#include "run/field_reader.hpp"
#include "study/patch.hpp"

namespace courant {

/// The values of one field of `solution` in the box `wanted`, of global indices, from whichever
/// ranks own them. Collective; each rank wants a box of its own.
Patch gather(const FieldReader& solution, std::size_t field, const Block& block, const Box& wanted);

}  // namespace courant
