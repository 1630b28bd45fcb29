#pragma once

#include <optional>
#include <vector>

#include "models/diffusion/discretization.hpp"
#include "models/diffusion/measures.hpp"

namespace courant {

/// Turns one field's vector into what a run sees, with the Dirichlet data, and back. Data that
/// never change are measured once, and put in only when the field is read: a step need not touch
/// the sides.
class ShownField {
 public:
  /// The arguments must outlive it.
  ShownField(const Block& block, Discretization& discretization);

  /// Makes ready to `measure` or `show` the vector `u` at `time`. Collective.
  void update(double time, Field& u);
  /// `of_unknowns` saves a pass over them, if it is known.
  Measures measure(const Field& u, const std::optional<Measures>& of_unknowns) const;
  void show(Field& u);
  /// Makes `u` a vector again.
  void hide(Field& u);

 private:
  const Block& block_;
  Discretization& discretization_;
  /// Whether all Dirichlet nodes lie beyond the box of unknowns.
  bool has_only_rim_;
  bool has_steady_rim_;
  std::vector<Box> rim_;
  std::vector<double> rim_values_;
  std::optional<Measures> rim_measures_;
  bool is_shown_ = true;  ///< as it may be in a checkpoint
};

}  // namespace courant
