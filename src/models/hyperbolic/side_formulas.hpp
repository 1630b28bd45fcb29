// The formulas that a `BoundaryPart` evaluates.
#pragma once

#include <vector>

#include "models/hyperbolic/settings.hpp"

namespace courant {

/// 1 where `part` applies: its own condition holds, and no earlier one does.
Formula coverage(const std::vector<GhostRule>& rules, std::size_t part);

/// How far each axis's term, and then the source, is ahead of the time of the data.
Names lead_variables();

/// Whether the rule's data are continued to the ghosts' own positions. Level ghosts are of second
/// order only if the outermost face lies on the side and takes the state that is upwind.
bool is_continued(const HyperbolicSettings& settings, const Grid& grid, Side side,
                  const GhostRule& rule);

/// The slope of each component of q inside the side, and then the signed distance from it.
Names continuation_variables(const LawFormulas& law);

/// What to add to the data's conserved state to continue it, in the `continuation_variables`.
std::vector<Expr> continuation(const HyperbolicSettings& settings, const Grid& grid, Side side,
                               const GhostRule& rule);

/// The groups in `side_data`. Each has a formula per field.
enum class SideGroup {
  values,        ///< the fields as given
  state,         ///< their conserved state
  split_values,  ///< the same two, with the offset that a sweep in mid-step needs
  split_state,
};

/// In the nearest cell's state and the `lead_variables`. Any `shift` is added to the split state.
std::vector<Formula> side_data(const HyperbolicSettings& settings, const Grid& grid, Side side,
                               const GhostRule& rule, const std::vector<Expr>& shift = {});

/// The Courant number per unit time of the rule's data, in the nearest cell's state.
Formula side_courant_rate(const HyperbolicSettings& settings, const Grid& grid,
                          const GhostRule& rule);

}  // namespace courant
