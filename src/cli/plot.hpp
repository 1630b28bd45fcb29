#pragma once

#include "base/error.hpp"
#include "base/text.hpp"

namespace courant {

/// Replaces this process with Python's `courant.plot`, which reads `words` itself. Returns only on
/// failure, or on a rank other than the first. Needs no MPI.
ExitStatus become_plotter(const Names& words);

}  // namespace courant
