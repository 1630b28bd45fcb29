#pragma once

#include "input/sampler.hpp"
#include "models/problem.hpp"
#include "run/field_reader.hpp"

namespace courant {

/// Where the values of `solution` in `box` are now, even if the grid moves.
inline Lattice present_lattice(const Problem& problem, const FieldReader& solution,
                               const Block& block, const Box& box) {
  Lattice lattice(block, box);
  if (problem.position_field) {
    solution.read(*problem.position_field, box, lattice.positions[0].data());
  }
  return lattice;
}

}  // namespace courant
