#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace courant {

/// Why a value on `line`, which is not TOML, is wrong and what to write, if it is a common slip:
/// a decimal comma, `.5`, `True`, or a word or formula without quotes.
std::optional<std::string> syntax_hint(std::string_view line);

}  // namespace courant
