#include "run/output/folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <utility>

#include "base/text.hpp"

namespace courant {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view snapshot_prefix = "snapshot_";

void remove_file(const Path& path) {
  std::error_code error;
  fs::remove(path, error);
  if (error) throw file_error("remove", path, error.message());
}

Error unwritable(const Path& path, const std::error_code& error) {
  if (error.value() == ENOSPC || error.value() == EDQUOT) {
    return file_error("write to", path, error.message());
  }
  return bad_input(fmt::format("cannot write to the folder {}: {}.\n  Choose another with -o.",
                               path.string(), error.message()));
}

Error in_use(const Path& path) {
  return bad_input(fmt::format("another run is writing to {}.\n  Choose another folder with -o.",
                               path.string()));
}

std::error_code last_error() { return {errno, std::generic_category()}; }

}  // namespace

std::string snapshot_name(Index number) {
  return fmt::format("{}{:05}.h5", snapshot_prefix, number);
}

std::optional<Index> snapshot_number(std::string_view name) {
  if (!name.starts_with(snapshot_prefix)) return std::nullopt;
  int number = -1;
  std::from_chars(name.data() + snapshot_prefix.size(), name.data() + name.size(), number);
  if (number < 0 || name != snapshot_name(number)) return std::nullopt;
  return number;
}

std::vector<Index> snapshot_numbers(const Path& folder) {
  std::vector<Index> numbers;
  for (const std::string& name : list_folder(folder)) {
    if (const auto number = snapshot_number(name)) numbers.push_back(*number);
  }
  std::ranges::sort(numbers);
  return numbers;
}

bool is_result(std::string_view name) {
  constexpr std::array fixed{file_names::final_state, file_names::series,
                             file_names::checkpoint,  file_names::previous_checkpoint,
                             file_names::history,     file_names::resolved,
                             file_names::summary,     file_names::latest_state};
  return std::ranges::count(fixed, name) > 0 || snapshot_number(name);
}

OutputFolder::OutputFolder(Path path, Communicator communicator)
    : path_(std::move(path)), communicator_(std::move(communicator)) {
  communicator_.on_root([&] { lock(); });
}

OutputFolder::~OutputFolder() {
  if (descriptor_ >= 0) close(descriptor_);
}

bool OutputFolder::holds_results() const {
  return communicator_.any(communicator_.is_root() &&
                           std::ranges::any_of(list_folder(path_), is_result));
}

bool OutputFolder::holds(std::string_view name) const {
  std::error_code ignored;
  return communicator_.any(communicator_.is_root() && fs::exists(path_ / name, ignored));
}

std::string OutputFolder::read(std::string_view name) const {
  std::string text;
  if (communicator_.is_root()) text = read_text_file(path_ / name).value_or("");
  communicator_.broadcast(text);
  return text;
}

void OutputFolder::claim() {
  communicator_.on_root([&] {
    if (descriptor_ < 0) {
      std::error_code error;
      is_new_ = fs::create_directories(path_, error);
      if (error) throw unwritable(path_, error);
      lock();
      // The folder was not there a moment ago, so whatever it holds is another run's.
      if (std::ranges::any_of(list_folder(path_), is_result)) throw in_use(path_);
    }
    // Only a trial tells: permissions say nothing of quotas or of what the file system allows.
    const Path trial = temporary_path(path_ / file_names::resolved);
    const int file = open(trial.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0) throw unwritable(path_, last_error());
    close(file);
    remove_file(trial);
  });
}

void OutputFolder::withdraw() const {
  if (is_new_) rmdir(path_.c_str());
}

void OutputFolder::remove_results() const {
  communicator_.on_root([&] {
    for (const std::string& name : list_folder(path_)) {
      if (is_result(name)) remove_file(path_ / name);
    }
  });
}

void OutputFolder::remove_leftovers(const std::function<bool(std::string_view)>& is_own) const {
  communicator_.on_root([&] { discard_leftovers(path_, is_own); });
}

void OutputFolder::remove(std::string_view name) const {
  communicator_.on_root([&] { remove_file(path_ / name); });
}

void OutputFolder::write(std::string_view name, std::string_view text) const {
  communicator_.on_root([&] { write_text_file(path_ / name, text); });
}

void OutputFolder::lock() {
  descriptor_ = open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor_ < 0) {
    if (errno != ENOENT) throw unwritable(path_, last_error());
    return;
  }
  // Any other failure means a file system without locks, where a run must do without.
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(std::exchange(descriptor_, -1));
    throw in_use(path_);
  }
}

}  // namespace courant
