#pragma once

#include <string_view>

#include "input/data/case_data.hpp"
#include "io/files.hpp"
#include "run/case.hpp"
#include "run/output/folder.hpp"

namespace courant {

/// Puts the true path of each data file in `setup.flattened`, so that cases in different folders
/// compare by the files that they mean.
void record_data_paths(const CaseData& data, Case& setup);

/// Whether a command writes a file of this name.
using IsWritten = bool (*)(std::string_view name);

/// Throws a bad-input Error if `setup` reads a file in `folder` that `is_written`, or such a file's
/// temporary. Local to the rank.
void require_data_kept(const Path& folder, const Case& setup, IsWritten is_written);

/// `setup` with the relative paths in its resolved text starting from `folder`, where that text is
/// to be kept. Throws as `require_data_kept` does.
Case rebased_to(const Path& folder, Case setup, IsWritten is_written = is_result);

}  // namespace courant
