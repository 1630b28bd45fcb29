// What a run reads of a field that a Discretization has solved for. Local to the rank.
#pragma once

#include "models/diffusion/discretization.hpp"
#include "models/model.hpp"

namespace courant {

/// As `Model::read`.
void read_field(const Discretization& discretization, const Field& u, const Box& box, double* out);

/// Appends the field's integral, minimum and maximum to `survey`.
void survey_field(const Block& block, const Discretization& discretization, const Field& u,
                  Survey& survey);

}  // namespace courant
