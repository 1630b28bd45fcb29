#include "run/output/console.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <utility>

namespace courant {
namespace {

constexpr const char* erase_line = "\r\x1b[K";

/// Open MPI gives its ranks a terminal even when its own output goes to a file.
bool is_under_launcher() {
  constexpr std::array variables{"OMPI_COMM_WORLD_SIZE", "PMI_RANK", "SLURM_STEP_ID"};
  return std::ranges::any_of(variables,
                             [](const char* name) { return std::getenv(name) != nullptr; });
}

/// A log that cannot be written is no reason to end a run, so failures pass.
void put(std::FILE* stream, const std::string& text) {
  std::fputs(text.c_str(), stream);
  std::fflush(stream);
}

}  // namespace

Console::Console(const Communicator& communicator, bool quiet)
    : is_root_(communicator.is_root()),
      is_silent_(quiet || !is_root_),
      is_terminal_(isatty(STDOUT_FILENO) != 0 && !is_under_launcher()) {}

void Console::say(const std::string& line) {
  if (is_silent_) return;
  clear_status();
  put(stdout, line + '\n');
}

void Console::status(const std::string& line) {
  if (is_silent_) return;
  put(stdout, is_terminal_ ? erase_line + line : line + '\n');
  shows_status_ = is_terminal_;
}

void Console::warn(const std::string& message) {
  if (!is_root_) return;
  clear_status();
  put(stderr, "warning: " + message + '\n');
}

void Console::clear_status() {
  if (std::exchange(shows_status_, false)) put(stdout, erase_line);
}

}  // namespace courant
