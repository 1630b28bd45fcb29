#pragma once

#include "input/document.hpp"
#include "input/value.hpp"

namespace courant {

/// Applies every `--unset`, then every `--set` in order, then the PETSc options.
void apply_overrides(Value& root, const Overrides& overrides);

/// Whether an override chose a scheme or a solver, so that the file's options may no longer apply.
bool overrides_method(const Value& root);

}  // namespace courant
