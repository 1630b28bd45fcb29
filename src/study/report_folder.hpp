#pragma once

#include <span>

#include "run/output/folder.hpp"

namespace courant {

/// Claims `folder` for a study's `report` and its `companions`. An earlier report is known by its
/// list `key`. Without one, replacing a file is a bad-input Error, unless `force`. Collective.
void claim_for_report(OutputFolder& folder, bool force, std::string_view report,
                      std::string_view key, std::span<const std::string_view> companions);

}  // namespace courant
