#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "input/value.hpp"

namespace courant {

/// The tree of a whole file, given as UTF-8. Throws a bad-input Error with the line and the cause.
std::unique_ptr<Value> read_toml(std::string_view text, const std::string& name);

/// One value typed on the command line, at `place`; null if `text` is not a TOML value.
std::unique_ptr<Value> read_toml_value(std::string_view text, const std::string& place);

}  // namespace courant
