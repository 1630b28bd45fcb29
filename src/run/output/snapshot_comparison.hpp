#pragma once

#include "io/snapshot.hpp"
#include "run/case.hpp"
#include "run/field_reader.hpp"

namespace courant {

/// Whether the snapshot `path` holds `solution`, but for what other ranks or another tolerance of
/// the solver would change. Collective.
bool snapshot_agrees(const Path& path, const Case& setup, const Block& block,
                     const FieldReader& solution);

}  // namespace courant
