// What history.csv holds, after its column of steps.
#pragma once

#include <vector>

#include "run/calculation.hpp"

namespace courant {

Names history_columns(const Calculation& calculation);

/// The present state, in the order of the columns.
std::vector<double> history_row(const Calculation& calculation);

}  // namespace courant
