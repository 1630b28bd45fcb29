#pragma once

#include <string>
#include <vector>

namespace courant {

struct Example {
  std::string name;
  std::string text;
};

/// The case files of jobs/cases. cmake/EmbedExamples.cmake writes the definition.
std::vector<Example> examples();

}  // namespace courant
