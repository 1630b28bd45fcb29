// Which of a case's variables a file's axis stands for (CF Conventions, chapter 4).
#pragma once

#include <string>

#include "io/foreign/stored_array.hpp"

namespace courant {

/// The one of `variables` that a name such as "X", "y (m)", "lon" or "time" means; empty if none.
std::string variable_named(const std::string& name, const Names& variables);

/// The same for a list of positions, by its name and its attributes.
std::string variable_of_list(const StoredArray& list, const Names& variables);

/// A sentence on each way in which the positions in `list` are not what `variable` usually is.
Names doubts_about_list(const StoredArray& list, const std::string& variable);

}  // namespace courant
