// What is needed to start other programs. Everything here is local to the rank.
#pragma once

#include <vector>

#include "base/text.hpp"

namespace courant {

/// The variables that this process began with, each as "NAME=value". MPI has since added some that
/// would tell a child's ranks that each runs alone.
Names starting_environment();

/// Pointers into `words`, as exec takes them.
std::vector<char*> null_terminated(Names& words);

/// The words that run this program on `ranks`; `launcher` is split at blanks. Throws a bad-input
/// Error if it is empty.
Names launch_command(const std::string& launcher, int ranks, const Names& arguments);

}  // namespace courant
