#pragma once

#include "linear/line_solver.hpp"
#include "models/diffusion/measures.hpp"
#include "models/parabolic/explicit/residual_rows.hpp"

namespace courant {

/// Scratch for a step in place: fields whose planes along z all share the memory of one.
struct WorkPlanes {
  WorkPlanes() = default;
  explicit WorkPlanes(Layout layout);

  Field solved;      ///< the residual, solved along x and y
  Field eliminated;  ///< and then eliminated along z
};

/// The stages of a Douglas step in 3D, taken plane by plane so that they share passes through
/// memory. Its arguments must outlive it.
class PlaneSweep {
 public:
  PlaneSweep(const Stencil& a, const ResidualRows& rows, const Coefficient& mass,
             const std::array<const LineSolver*, 3>& lines)
      : a_(a), box_(a.unknowns), rows_(rows), mass_(mass), lines_(lines) {}

  /// Sets `rate` to the residual, solved along x and then y as far as their lines end within the
  /// block. Returns the first axis that is left. Collective.
  int start(const Field& u, Field& rate) const;

  /// Whether all lines end within the block, and those along z are alike in each row.
  bool can_step_in_place() const;
  /// If so, the whole step needs no field but u, and one pass each way along z. The rate would come
  /// from r_k = y_k + g_k r_k+1 on the way down. So the way up leaves s_k = u_k + dt·y_k − g_k
  /// u_k+1 in the place of u_k, and the new values are u⁺_k = s_k + g_k u⁺_k+1.
  Measures step_in_place(double dt, Field& u, WorkPlanes& work) const;

 private:
  int local_axes() const;
  template <class MakeVisitor>
  void solve_plane(Index k, const Field& u, Field& rate, MakeVisitor make_visitor) const;
  Measures substitute_back(Field& u) const;

  const Stencil& a_;
  Box box_;
  const ResidualRows& rows_;
  const Coefficient& mass_;
  std::array<const LineSolver*, 3> lines_;
};

}  // namespace courant
