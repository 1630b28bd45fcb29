#pragma once

#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"

namespace courant {

/// Replaces this process with Python's `courant.plot`, which reads `words` itself. Returns only on
/// failure, or on a rank other than the first. Needs no MPI.
ExitStatus become_plotter(const Names& words);

/// Has Python draw `converge.png` beside the `report` of a study, and returns whether it did.
/// Local to the rank.
bool draw_convergence(const std::filesystem::path& report);

}  // namespace courant
