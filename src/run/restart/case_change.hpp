#pragma once

#include "run/case.hpp"

namespace courant {

/// Throws a bad-input Error that names the first key that differs, unless that is one which a
/// resumed run may change.
void require_same_case(const Case& before, const Case& now);

}  // namespace courant
