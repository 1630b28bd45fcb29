#pragma once

#include "input/data/case_data.hpp"
#include "io/files.hpp"
#include "run/case.hpp"

namespace courant {

/// Puts the true path of each data file in `setup.flattened`, so that cases in different folders
/// compare by the files that they mean.
void record_data_paths(const CaseData& data, Case& setup);

/// `setup` with the relative paths in its resolved text starting from `folder`, where that text is
/// to be kept. Throws a bad-input Error if a run there would replace one of its data files.
Case rebased_to(const Path& folder, Case setup);

}  // namespace courant
