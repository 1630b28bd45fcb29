// What is needed to start other programs. Everything here is local to the rank.
#pragma once

#include <sys/types.h>

#include <optional>
#include <vector>

#include "base/text.hpp"

namespace courant {

/// The variables that this process began with, each as "NAME=value". MPI has since added some that
/// would tell a child's ranks that each runs alone.
Names starting_environment();

/// Pointers into `words`, as exec takes them.
std::vector<char*> null_terminated(Names& words);

/// Makes a child's `stream` a copy of the descriptor `source`, or else the null device.
struct Redirection {
  int stream = 0;
  std::optional<int> source{};
};

/// Starts `command`, which is looked for on PATH. If it cannot, `errno` says why.
std::optional<pid_t> start_process(Names command, Names environment,
                                   const std::vector<Redirection>& redirections);

/// Waits for `child`, and gives its exit status as a shell would. If it cannot, `errno` says why.
std::optional<int> wait_for_process(pid_t child);

/// The words that run this program on `ranks`; `launcher` is split at blanks. Throws a bad-input
/// Error if it is empty.
Names launch_command(const std::string& launcher, int ranks, const Names& arguments);

}  // namespace courant
