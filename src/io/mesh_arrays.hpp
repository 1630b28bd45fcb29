#pragma once

#include <vector>

#include "io/shared_file.hpp"

namespace courant {

/// The datasets that tell where a snapshot's values and their cells lie.
std::vector<SharedArray> mesh_arrays(const Block& block);
/// The same for a line of cells whose ends are now at `corners`, which must outlive the result.
std::vector<SharedArray> moved_line_arrays(const Block& block, const std::vector<double>& corners);

}  // namespace courant
