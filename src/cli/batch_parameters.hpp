// Parameters of the commands that submit jobs.
#pragma once

#include <vector>

#include "cli/command.hpp"
#include "study/batch/batch.hpp"

namespace courant {

/// `--nodes`, `--time`, `--partition`, `--account`, `--launcher` and `--site`.
std::vector<Parameter> batch_parameters();

/// The site file's settings, overridden by those parameters. Local to the rank.
BatchSettings read_batch_settings(const Arguments& arguments);

}  // namespace courant
