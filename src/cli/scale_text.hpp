#pragma once

#include <string>

#include "study/scaling/report.hpp"

namespace courant {

/// The table of the runs, and that of the model.
std::string scaling_text(const ScalingReport& report);

}  // namespace courant
