#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/communicator.hpp"
#include "base/text.hpp"

namespace courant {

/// Makes writes to a closed pipe fail instead of ending the process, and keeps files from taking
/// the place of a standard stream that is closed. For the start of the program.
void guard_standard_streams();

/// The root writes `text` to standard output. Collective; throws a file failure if it cannot,
/// unless the reader has gone.
void print_once(const Communicator& world, std::string_view text);

/// The same for a command whose results are files, and which therefore only warns.
void print_report(const Communicator& world, std::string_view text);

/// Lines of left-aligned columns, each line after `indent`.
std::string format_table(const std::vector<Names>& rows, std::string_view indent = "");

}  // namespace courant
