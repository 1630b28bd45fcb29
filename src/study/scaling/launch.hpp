// Starting the runs of a saved scaling study. Everything here is local to the rank.
#pragma once

#include "run/output/console.hpp"
#include "study/batch/batch.hpp"
#include "study/scaling/plan.hpp"

namespace courant {

/// The tasks of the Slurm allocation, if there is one; else the cores that this process may use,
/// where hardware threads do not count.
int available_cores();

/// Runs them one after another. Throws an Error with the status of the first that fails.
void run_scaling(const ScalingOptions& options, const Path& folder, const std::string& launcher,
                 Console& console);

/// Submits a job for each, which has its nodes to itself, and returns their ids. `settings.nodes`
/// is for the most ranks; the others get as few nodes as hold them at that density.
Names submit_scaling(const ScalingPlan& plan, const Path& folder, const BatchSettings& settings,
                     Console& console);

}  // namespace courant
