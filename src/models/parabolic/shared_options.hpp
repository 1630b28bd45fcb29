// The options of the differences in space, which the time schemes share.
#pragma once

#include "models/equation.hpp"

namespace courant {

/// "modified-central" cancels the error of a forward step, and so suits no other.
inline bool takes_modified_central(const SchemeInfo& scheme) { return scheme.name == "explicit"; }

/// For the catalogue: without the values that `scheme` refuses in every problem.
std::vector<SchemeInfo::Option> shared_options_of(const SchemeInfo& scheme);

}  // namespace courant
