#pragma once

#include <optional>
#include <string>

#include "cli/command.hpp"

namespace courant {

/// Reads the words after a command's name; nothing if they ask for help. Throws a bad-input Error.
std::optional<Arguments> parse_arguments(const Command& command, Names words);

std::string help_text(const Command& command);

}  // namespace courant
