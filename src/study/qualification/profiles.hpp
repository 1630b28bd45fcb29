// Measures of how well a scheme has captured the waves along a line.
#pragma once

#include <optional>
#include <vector>

namespace courant {

/// A field along a row of cells.
struct LineProfile {
  std::vector<double> computed;
  std::vector<double> exact;
};

struct ShockQuality {
  /// In cells: the jump over the steepest step within it. Nothing if there is no shock.
  std::optional<double> width;
  /// How far the values pass the exact ones' range, as a share of that range.
  double overshoot = 0;
};

/// Near the strongest shock in `pressure`, or along the whole line if it has none.
ShockQuality measure_shock(const LineProfile& pressure);

/// The largest step between neighbours where the exact solution is a rarefaction, over the largest
/// exact one there. It grows with the cells if a jump is left. Zero if there is no rarefaction.
double relative_step_in_fan(const LineProfile& density);

}  // namespace courant
