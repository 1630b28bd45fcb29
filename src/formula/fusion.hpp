#pragma once

#include "formula/plan.hpp"

namespace courant {

/// Takes each sum, difference or product that only one other reads into that one's loop, which
/// saves a row of stores and loads. Every value is rounded as before.
void fuse_arithmetic(Plan& plan);

}  // namespace courant
