#pragma once

#include <filesystem>
#include <memory>

#include "input/data/sampled_data.hpp"
#include "input/entry.hpp"

namespace courant {

/// Opens the table or field that `entry`, a member of `[data]`, finds in the file `path`.
/// Local to the rank; throws a bad-input Error.
std::shared_ptr<SampledData> open_data(const Entry& entry, const std::filesystem::path& path);

}  // namespace courant
