// Problems with known solutions, between them with every kind of term, grid and boundary.
#pragma once

#include <string>
#include <vector>

#include "models/diffusion/discretization.hpp"

namespace courant::test {

Formula formula(const std::string& text);

/// A problem on the unit box. Its source and boundary data are made to suit `exact`.
struct Sample {
  Grid grid(Index cells, Centering centering) const;
  Terms terms(const Grid& grid) const;

  std::string name{};
  std::string exact = "exp(x)*sin(2*y + 0.3)";
  /// A letter per side, and so two per axis: Dirichlet, Neumann, Robin, flux, a flux that is
  /// quartic in u, periodic, mixed (Dirichlet, then Robin), or `-` for r = 0.
  std::string sides = "DDDD";
  Coordinates coordinates = Coordinates::cartesian;
  bool is_stretched = false;
  std::vector<std::string> diffusivity{"1"};  ///< the last serves the remaining axes
  std::vector<std::string> velocity{};
  std::string reaction = "0";
  std::string source = "0";
  std::string region{};
  char edge = 'D';
  Convection convection = Convection::exponential;
  FaceMean face_mean = FaceMean::harmonic;
  int boundary_order = 2;
  double order = 2;
};

std::vector<Sample> samples();

/// A Sample on a grid.
struct Discrete {
  Discrete(const Sample& sample, Index cells, Centering centering,
           const Communicator& ranks = Communicator(MPI_COMM_SELF), int split_axis = 0);

  /// A formula at the unknowns.
  Field vector_of(const std::string& text) const;
  /// The largest error of the solution, which Newton's method finds from the exact one.
  double error();

  std::string exact;
  Block block;
  Discretization discretization;
};

}  // namespace courant::test
