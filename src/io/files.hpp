// Plain files. Everything here is local to the rank, and fails by throwing a file failure.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/index.hpp"

namespace courant {

using Path = std::filesystem::path;

/// `cannot ACTION PATH: REASON`, as a file failure.
Error file_error(std::string_view action, const Path& path, std::string_view reason);

/// "PATH.0123456789ab.tmp": where a file is built, so that its real name never holds half of one.
/// Each call gives a new name, since a node of NFS may still take an old one for its former file.
Path temporary_path(const Path& path);

/// The file that the temporary `path` was to become; any other path as it is. Temporaries include
/// "PATH.tmp", which version 0.1.0 wrote, and the lock files that Open MPI puts beside one.
Path finished_path(const Path& path);

/// Removes the temporaries that killed programs left in `folder`, of the files that `is_own`.
void discard_leftovers(const Path& folder, const std::function<bool(std::string_view)>& is_own);

/// Moves "a.csv" to the first of "a.kept-1.csv", ... that is free in `folder`, and returns that.
Path set_aside(const Path& path, const Path& folder);

/// The names in a folder; none if there is no such folder.
std::vector<std::string> list_folder(const Path& path);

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
