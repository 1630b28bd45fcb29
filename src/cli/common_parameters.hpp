// Parameters that several commands share.
#pragma once

#include <vector>

#include "cli/command.hpp"
#include "run/case.hpp"

namespace courant {

/// CASE, `--set` and `--unset`, followed by `others`.
std::vector<Parameter> case_parameters(const std::vector<Parameter>& others);

/// The case that `case_parameters` describe. Collective.
Case load_case(const Arguments& arguments, const Communicator& world);

Parameter json_parameter();

}  // namespace courant
