#pragma once

#include <map>
#include <string>

#include "input/value.hpp"

namespace courant {

/// The case as TOML that reads back exactly. Empty tables and `output.directory` are left out.
std::string write_toml(const Value& root);

/// The same values by their dotted keys; a list counts as one value.
std::map<std::string, std::string> flatten(const Value& root);

}  // namespace courant
