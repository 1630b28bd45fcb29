#pragma once

#include <string>

#include "study/analysis/case_analysis.hpp"

namespace courant {

/// What `courant analyze` prints.
std::string analysis_text(const CaseAnalysis& analysis);

}  // namespace courant
