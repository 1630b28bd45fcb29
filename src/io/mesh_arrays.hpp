#pragma once

#include <vector>

#include "io/shared_file.hpp"

namespace courant {

/// The datasets that tell where a snapshot's values and their cells lie.
std::vector<SharedArray> mesh_arrays(const Block& block);

}  // namespace courant
