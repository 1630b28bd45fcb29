#pragma once

#include <map>
#include <string>

namespace courant {

/// The texts of jobs/slurm/NAME.sbatch, by name. cmake/EmbedFiles.cmake writes the definition.
std::map<std::string, std::string> batch_templates();

}  // namespace courant
