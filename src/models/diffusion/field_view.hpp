// What a run reads of a field that a Discretization has solved for. Local to the rank.
#pragma once

#include "models/diffusion/discretization.hpp"
#include "models/diffusion/measures.hpp"
#include "models/model.hpp"

namespace courant {

/// As `Model::read`.
void read_field(const Discretization& discretization, const Field& u, const Box& box, double* out);

/// Of the points of `box` that have a value.
Measures measure(const Block& block, const Discretization& discretization, const Field& u,
                 const Box& box);

/// The parts of the block that lie beyond the box of unknowns: sides that are all Dirichlet nodes.
std::vector<Box> rim_of(const Block& block, const Discretization& discretization);

/// Appends a field's integral, minimum and maximum to `survey`.
void report(const Grid& grid, const Measures& measures, Survey& survey);

/// The same, of `u` on the whole block.
void survey_field(const Block& block, const Discretization& discretization, const Field& u,
                  Survey& survey);

/// Sets the unknowns of `u` to `formula`, and leaves `u` a vector. Local to the rank; throws a
/// bad-input Error for a value inside the region that is not finite.
void sample_unknowns(const Block& block, const Discretization& discretization,
                     const Formula& formula, Field& u);

}  // namespace courant
