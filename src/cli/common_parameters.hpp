// Parameters that several commands share.
#pragma once

#include <vector>

#include "cli/command.hpp"
#include "run/case.hpp"

namespace courant {

/// CASE, `--set`, `--unset` and PETSc's options, followed by `others`.
std::vector<Parameter> case_parameters(const std::vector<Parameter>& others);

/// The case that `case_parameters` describe. Collective.
CaseSource load_source(const Arguments& arguments, const Communicator& world);

inline Case load_case(const Arguments& arguments, const Communicator& world) {
  return load_source(arguments, world).parse();
}

/// `-o`, whose help names the `usual` folder.
Parameter output_parameter(const std::string& usual);
Parameter force_study_parameter();
Parameter json_parameter();

}  // namespace courant
