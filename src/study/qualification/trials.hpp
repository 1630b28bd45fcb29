#pragma once

#include <optional>
#include <string>
#include <vector>

namespace courant {

/// One of the cases that qualify a scheme for the gas.
struct Trial {
  std::string name;
  int dimensions = 1;
  /// A case with an exact solution, but no `grid.cells` and no `[scheme]`.
  std::string text;
  /// The grid that is reported on, and one with twice or half the cells.
  std::string cells = "[200]";
  std::string other_cells = "[400]";
  /// If set, the error must be below this, and need not fall.
  std::optional<double> most_error{};
  /// If set, the density may vary by no more than this along y.
  std::optional<double> most_ripple{};
};

/// Together they provoke the ways of failing that Li (1997) and Quirk (1994) describe.
std::vector<Trial> gas_trials();

}  // namespace courant
