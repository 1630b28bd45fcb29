// Plain files. Everything here is local to the rank, and fails by throwing a file failure.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "base/error.hpp"
#include "base/index.hpp"

namespace courant {

using Path = std::filesystem::path;

/// `cannot ACTION PATH: REASON`, as a file failure.
Error file_error(std::string_view action, const Path& path, std::string_view reason);

/// `path` with ".tmp" added: where a file is built, so that its real name never holds half of one.
Path temporary_path(const Path& path);

/// Has `build` make a file at the path it is given, and then replaces `path` with it in one step.
void replace_file(const Path& path, const std::function<void(const Path&)>& build);

/// Replaces `path` with `text` in one step.
void write_text_file(const Path& path, std::string_view text);

/// Adds `text` to the end of a file, which is made if absent.
void append_text(const Path& path, std::string_view text);

/// Renames `from`, replacing `to` in one step.
void move_file(const Path& from, const Path& to);

/// Removes a file if it can.
void discard_file(const Path& path);

/// Claims the disk space for the first `bytes` of `path`, which is made if absent.
void reserve_space(const Path& path, Index bytes);

/// Returns once a file's contents, or a folder's list of names, would survive a power cut.
void sync_to_disk(const Path& path);

/// The contents of `path`; nothing if it cannot be read.
std::optional<std::string> read_text_file(const Path& path);

}  // namespace courant
