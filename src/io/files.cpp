#include "io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <random>
#include <system_error>
#include <utility>

namespace courant {
namespace {

/// A file opened in order to write it, through the system's calls, which give their reasons.
class Descriptor {
 public:
  Descriptor(const Path& path, int flags)
      : path_(path), number_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {
    if (number_ < 0) fail();
  }
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  int number() const { return number_; }

  [[noreturn]] void fail() const {
    throw file_error("write", path_, std::generic_category().message(errno));
  }

  /// Writes `text` and closes the file, which is when a network file system reports a full disk.
  void finish_with(std::string_view text) {
    while (!text.empty()) {
      const ssize_t written = write(number_, text.data(), text.size());
      if (written < 0 && errno != EINTR) fail();
      if (written > 0) text.remove_prefix(written);
    }
    if (close(std::exchange(number_, -1)) != 0 && errno != EINTR) fail();
  }

 private:
  Path path_;
  int number_;
};

constexpr std::string_view temporary_suffix = ".tmp";

/// Whether `extension` is a dot and the random part of a temporary's name.
bool is_token(std::string_view extension) {
  return extension.size() == 13 &&
         extension.find_first_not_of("0123456789abcdef", 1) == std::string_view::npos;
}

}  // namespace

Error file_error(std::string_view action, const Path& path, std::string_view reason) {
  return file_failure(fmt::format("cannot {} {}: {}", action, path.string(), reason));
}

Path temporary_path(const Path& path) {
  std::random_device source;
  return fmt::format("{}.{:06x}{:06x}{}", path.string(), source() & 0xffffffU, source() & 0xffffffU,
                     temporary_suffix);
}

Path finished_path(const Path& path) {
  const std::string name = path.filename().string();
  const std::size_t suffix = name.rfind(temporary_suffix);
  if (suffix == std::string::npos) return path;
  const Path stem = path.parent_path() / name.substr(0, suffix);
  const std::string_view rest = std::string_view(name).substr(suffix + temporary_suffix.size());
  if (!is_token(stem.extension().string())) return rest.empty() ? stem : path;
  const bool is_lock = rest.starts_with(".locktest.") || rest.ends_with(".lock");
  return rest.empty() || is_lock ? stem.parent_path() / stem.stem() : path;
}

void discard_leftovers(const Path& folder, const std::function<bool(std::string_view)>& is_own) {
  for (const std::string& name : list_folder(folder)) {
    const std::string finished = finished_path(name).string();
    if (finished != name && is_own(finished)) discard_file(folder / name);
  }
}

Path set_aside(const Path& path, const Path& folder) {
  for (int number = 1;; ++number) {
    Path kept = folder / path.filename();
    kept.replace_extension(fmt::format(".kept-{}{}", number, path.extension().string()));
    if (exists(std::filesystem::symlink_status(kept))) continue;
    move_file(path, kept);
    return kept;
  }
}

std::vector<std::string> list_folder(const Path& path) {
  std::vector<std::string> names;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(path, error), end; !error && entry != end;
       entry.increment(error)) {
    names.push_back(entry->path().filename().string());
  }
  return names;
}

void replace_file(const Path& path, const std::function<void(const Path&)>& build) {
  const Path temporary = temporary_path(path);
  try {
    build(temporary);
    move_file(temporary, path);
  } catch (const Error&) {
    discard_file(temporary);
    throw;
  }
}

void write_text_file(const Path& path, std::string_view text) {
  replace_file(path, [&](const Path& temporary) { append_text(temporary, text); });
}

void append_text(const Path& path, std::string_view text) {
  Descriptor(path, O_WRONLY | O_CREAT | O_APPEND).finish_with(text);
}

void move_file(const Path& from, const Path& to) {
  std::error_code error;
  std::filesystem::rename(from, to, error);
  if (error) throw file_error("write", to, error.message());
}

void discard_file(const Path& path) { unlink(path.c_str()); }

void reserve_space(const Path& path, Index bytes) {
  const Descriptor file(path, O_WRONLY | O_CREAT);
  // Not posix_fallocate: where the file system cannot reserve, it writes to every block instead.
  while (fallocate(file.number(), 0, 0, bytes) != 0) {
    if (errno == EOPNOTSUPP || errno == ENOSYS) return;
    if (errno != EINTR) file.fail();
  }
}

void sync_to_disk(const Path& path) {
  const Descriptor file(path, O_RDONLY);
  if (fsync(file.number()) != 0 && errno != EINVAL) file.fail();
}

std::optional<std::string> read_text_file(const Path& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return std::nullopt;
  std::ifstream file(path, std::ios::binary);
  if (!file) return std::nullopt;
  std::string text;  // A stream would hide that memory ran out, and give a part of the file.
  std::array<char, 1 << 14> piece{};
  while (file.read(piece.data(), piece.size()).gcount() > 0) {
    text.append(piece.data(), file.gcount());
  }
  return text;
}

}  // namespace courant
