#pragma once

#include <string>
#include <vector>

namespace courant {

struct Example {
  std::string name;
  std::string text;
};

/// The case files of jobs/cases. cmake/EmbedFiles.cmake writes the definition.
std::vector<Example> examples();

}  // namespace courant
