#pragma once

#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "io/json.hpp"
#include "run/case.hpp"

namespace courant {

/// The eigenvalues of a whole step, with the case's own sides and coefficients.
struct BoundarySpectrum {
  /// No verdict unless the step is linear.
  std::optional<bool> is_stable() const;
  std::string text() const;
  Json json() const;

  /// Of `steps` steps: 2 if the scheme alternates.
  std::vector<std::complex<double>> eigenvalues;
  int steps = 1;
  /// The largest growth in one step.
  double radius = 0;
  double dt = 0;
  /// If not, the step has no eigenvalues and no radius.
  bool is_linear = true;
  /// The grid or the part of it that was taken, in words.
  std::string grid;
};

/// A large grid is replaced by its two opposite corners, each with the case's spacing and all its
/// sides, and the one that is not linear, or else grows faster, is reported. Local to the rank;
/// throws an Error if the scheme cannot take the step.
BoundarySpectrum find_boundary_spectrum(const CaseSource& source, double dt);

}  // namespace courant
