#pragma once

#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"
#include "run/output/console.hpp"

namespace courant {

/// Replaces this process with Python's `courant.plot`, which reads `words` itself. Returns only on
/// failure, or on a rank other than the first. Needs no MPI.
ExitStatus become_plotter(const Names& words);

/// Has a `module` of the Python package draw the picture beside the `report` of a study, and warns
/// if it cannot. Local to the rank.
void draw_report(const std::string& module, const std::filesystem::path& report, Console& console);

}  // namespace courant
