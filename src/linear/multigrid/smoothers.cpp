#include "linear/multigrid/smoothers.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "linear/line_solver.hpp"
#include "linear/stencil_row.hpp"

namespace courant {
namespace {

/// Over-relaxation improves the smoothing (Yavneh 1996); the best factors here were found by
/// counting V(2,2) cycles. Convection tolerates less, and a dominant diagonal needs no more than
/// Young's.
double best_omega(const Stencil& a, const Profile& profile) {
  constexpr std::array for_diffusion{1.0, 1.18, 1.31};
  constexpr std::array with_convection{1.0, 1.05, 1.15};
  const double couplings = profile.strength[0] + profile.strength[1] + profile.strength[2];
  const double diagonal = couplings + std::max(profile.least_reaction, 0.0);
  const double jacobi_rate = diagonal > 0 ? couplings / diagonal : 0;
  return std::min((a.is_symmetric ? for_diffusion : with_convection)[a.dimensions() - 1],
                  2 / (1 + std::sqrt(1 - jacobi_rate * jacobi_rate)));
}

Relaxation red_black(const Stencil& a, double omega) {
  return [&a, omega](const Field& b, Field& x, int sweeps) {
    relax_red_black(a, b, x, sweeps, omega);
  };
}

/// Damped by 2d/(2d + 1), which smooths the Laplacian best.
Relaxation jacobi(const Stencil& a) {
  const auto change = std::make_shared<Field>(a.make_vector());
  return [&a, change](const Field& b, Field& x, int sweeps) {
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      {
        const FilledGhosts ghosts(*a.block, x);
        for_each_unknown_pack(
            a, x, [&](const auto& row, Index at, Index i, const Mask& is_unknown) {
              const Pack step = (load(b.data() + at) - row.product(i)) / row.diagonal(i);
              store(change->data() + at, select(is_unknown, step, Pack(0)));
            });
      }
      add_scaled(x, 2.0 * a.dimensions() / (2 * a.dimensions() + 1), *change);
    }
  };
}

/// Solves every other line and then the rest, along each axis in turn.
class Zebra {
 public:
  explicit Zebra(const Stencil& a) : a_(a), change_(a.make_vector()) {
    for (int axis = 0; axis < a.dimensions(); ++axis)
      lines_.emplace_back(a, axis, 1, diagonal_across(a, axis));
  }

  void sweep(const Field& b, Field& x) {
    for (int axis = 0; axis < a_.dimensions(); ++axis) {
      for (const Index parity : {0, 1}) {
        residual(a_, b, x, change_);
        lines_[axis].solve(change_);
        add_lines(axis, parity, x);
      }
    }
  }

 private:
  void add_lines(int axis, Index parity, Field& x) const {
    const Box& box = a_.unknowns;
    for_each_row(box, [&](Index j, Index k) {
      Index3 start = a_.block->global({box.begin[0], j, k});
      start[axis] = 0;
      const Index skipped = (start[0] + start[1] + start[2] + parity) % 2;
      if (axis == 0 && skipped == 1) return;
      const double* from = change_.row(j, k);
      double* to = x.row(j, k);
      for (Index i = box.begin[0] + skipped; i < box.end[0]; i += axis == 0 ? 1 : 2)
        to[i] += from[i];
    });
  }

  const Stencil& a_;
  Field change_;
  std::vector<LineSolver> lines_;
};

}  // namespace

Relaxation make_relaxation(const Stencil& a, const Profile& profile,
                           const MultigridSettings& settings) {
  if (settings.smoother == Smoother::jacobi) return jacobi(a);
  if (settings.smoother != Smoother::zebra) {
    // Half-injection needs the black residuals to vanish, and so no over-relaxation.
    return red_black(a, settings.injection ? 1 : best_omega(a, profile));
  }
  return [zebra = std::make_shared<Zebra>(a)](const Field& b, Field& x, int sweeps) {
    for (int sweep = 0; sweep < sweeps; ++sweep) zebra->sweep(b, x);
  };
}

}  // namespace courant
