#pragma once

#include "models/equation.hpp"

namespace courant {

/// u_tt = c² Δu + s
Problem read_wave(const Entry& root, Scope& scope);
std::vector<SchemeInfo> wave_schemes();

}  // namespace courant
