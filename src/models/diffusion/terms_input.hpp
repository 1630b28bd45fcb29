#pragma once

#include "models/common/field_formulas.hpp"
#include "models/diffusion/terms.hpp"
#include "models/equation.hpp"

namespace courant {

/// The formula of position that `key` gives, if any; one that uses `t` is refused.
std::optional<Formula> find_steady_formula(const Entry& table, std::string_view key,
                                           const Scope& scope);

/// Reads `equation.diffusivity` and `equation.reaction`, `grid.region`, and `[boundary]`, which may
/// make axes of `grid` periodic and take values from `exact`. `scope` must be bound to the grid.
Terms read_operator(const Entry& root, const Scope& scope, Grid& grid,
                    const std::optional<Formula>& exact);

/// Adds `velocity`, `source` and `manufactured` from `[equation]`.
void read_forcing(const Entry& table, const Scope& scope, const Grid& grid,
                  const std::optional<Formula>& exact, Terms& terms);

/// Reads `[equation]`, `grid.region` and `[boundary]` for each of the `fields` of a problem in
/// time.
std::vector<Terms> read_terms_in_time(const Entry& root, const Scope& scope, Grid& grid,
                                      const Names& fields, const FieldFormulas& exact);

void read_face_mean(const Entry& table, Terms& terms);
/// Sets `convection`, `face_mean` and `boundary_order` from `[scheme]`.
void read_space_options(const Entry& table, const Scope& scope, Terms& terms);
/// Likewise for the fields of a problem in time, which has more kinds of `convection`.
void read_space_options(const Entry& table, const Scope& scope, std::vector<Terms>& all);
/// The same three, for a catalogue.
std::vector<SchemeInfo::Option> space_options();
std::vector<SchemeInfo::Option> space_options_in_time();

}  // namespace courant
