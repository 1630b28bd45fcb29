#pragma once

#include "grid/block.hpp"
#include "run/field_reader.hpp"
#include "study/patch.hpp"

namespace courant {

/// One field of a `solution` on `fine`, at the points of `coarse`, whose axes have as many cells
/// or half as many. Nodes are copied, and cell centres interpolated to sixth order. The result is
/// NaN where a region leaves too few values for fourth order. Collective.
Patch restrict_field(const FieldReader& solution, std::size_t field, const Block& fine,
                     const Block& coarse);

}  // namespace courant
