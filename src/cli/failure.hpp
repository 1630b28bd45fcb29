#pragma once

#include <functional>

#include "base/communicator.hpp"
#include "base/error.hpp"

namespace courant {

void print_error(const Error& error);

/// From now on a std::bad_alloc that nothing catches ends the whole job, with a message and the
/// status of bad input.
void end_job_when_out_of_memory();

/// Runs `work` on all ranks and returns its status. If it fails on all of them, the root prints the
/// Error; if it fails on only some, these print it and abort the job.
ExitStatus report_failure(const Communicator& world, const std::function<ExitStatus()>& work);

}  // namespace courant
