#pragma once

#include "study/analysis/waves/long_waves.hpp"

namespace courant {

/// `own` holds the equation's own terms along each axis, unless the system is coupled.
Accuracy measure_accuracy(const LongWaves& waves, const std::vector<WaveSeries>& own, double dt);

}  // namespace courant
