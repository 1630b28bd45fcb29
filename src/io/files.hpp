#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "base/error.hpp"

namespace courant {

using Path = std::filesystem::path;

/// `cannot ACTION PATH: REASON`, as a file failure.
Error file_error(std::string_view action, const Path& path, std::string_view reason);

/// `path` with ".tmp" added: where a file is built, so that its real name never holds half of one.
Path temporary_path(const Path& path);

/// Replaces `path` with `text` in one step. Local to the rank; throws a file failure.
void write_text_file(const Path& path, std::string_view text);

/// The contents of `path`; nothing if it cannot be read.
std::optional<std::string> read_text_file(const Path& path);

}  // namespace courant
