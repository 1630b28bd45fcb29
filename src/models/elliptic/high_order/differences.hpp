#pragma once

#include <memory>

#include "models/elliptic/high_order/node_lines.hpp"

namespace courant {

/// A high-order form of div(K grad u) − a·grad u + g = 0, where g = s − c u. It is linear in u, g
/// and the sides' data together, and its rows are scaled like those of the second-order Stencil.
class Differences {
 public:
  virtual ~Differences() = default;

  /// Adds all of the left side but g to `out` at every node; only those of unknowns mean anything.
  /// Changes the ghosts of `u` and `g`. Collective.
  virtual void add(Field& u, SideData data, Field& g, Field& out) = 0;
};

// For fields of `layout`, on terms that the scheme offers. Collective.

std::unique_ptr<Differences> make_compact4(NodeLines lines, const Terms& terms,
                                           const Layout& layout);
std::unique_ptr<Differences> make_compact6(NodeLines lines, const Terms& terms,
                                           const Layout& layout);
std::unique_ptr<Differences> make_kreiss(NodeLines lines, const Terms& terms, const Layout& layout);

}  // namespace courant
