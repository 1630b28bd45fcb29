#pragma once

#include "models/elliptic/high_order/differences.hpp"
#include "models/elliptic/scheme.hpp"

namespace courant {

using MakeDifferences = std::unique_ptr<Differences> (*)(NodeLines lines, const Terms& terms,
                                                         const Layout& layout);

/// The equations that some `Differences` make of the terms of `second_order`, which must outlive
/// them, as must `block`. `fitted_nodes` is for `NodeLines`. Collective.
std::unique_ptr<HighOrderEquations> make_nodal_equations(const Block& block,
                                                         Discretization& second_order,
                                                         MakeDifferences make, int fitted_nodes);

}  // namespace courant
