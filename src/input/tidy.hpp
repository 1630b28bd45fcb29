#pragma once

#include <string>
#include <string_view>

namespace courant {

/// Makes TOML safe to parse, keeping its line numbers. Comments go, whatever their encoding, and
/// pasted spaces and minus signs outside strings become ASCII. Throws a bad-input Error for other
/// stray characters and for nesting past the limit.
std::string tidy_toml(std::string_view text, const std::string& name);

}  // namespace courant
