#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/communicator.hpp"
#include "base/text.hpp"

namespace courant {

/// The root writes `text` to standard output. Collective; throws a file failure if it cannot.
void print_once(const Communicator& world, std::string_view text);

/// Lines of left-aligned columns, each line after `indent`.
std::string format_table(const std::vector<Names>& rows, std::string_view indent = "");

}  // namespace courant
