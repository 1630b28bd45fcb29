#pragma once

#include "run/restart/checkpoints.hpp"

namespace courant {

/// Restores the simulation from the folder's checkpoints, or starts it if this case never wrote
/// one there. Returns false if the folder holds the finished run, and so there is nothing to do.
/// Collective; changes no file.
bool resume(Simulation& simulation, const OutputFolder& folder, Checkpoints& checkpoints,
            Console& console);

/// Whether the folder holds the finished run of a steady case. Throws a bad-input Error if it holds
/// results of another. Collective.
bool holds_finished_run(const OutputFolder& folder, const Case& setup);

}  // namespace courant
