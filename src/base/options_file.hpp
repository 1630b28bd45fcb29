#pragma once

#include <string>

namespace courant {

/// PETSc's `options`, with the options in each `-options_file FILE` in its place. PETSc cannot read
/// the file before it starts, and by then it is too late for such as `-log_view`. Throws a
/// bad-input Error.
std::string expand_options_files(const std::string& options);

}  // namespace courant
