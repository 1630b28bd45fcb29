#include "linear/multigrid/hierarchy.hpp"

#include <fmt/core.h>

#include "base/error.hpp"
#include "linear/assembled.hpp"
#include "linear/multigrid/coarsening.hpp"

namespace courant {
namespace {

Field state_on(const Block& coarse, const Block& fine, const Field& state) {
  Field sampled(Layout(coarse.count(), coarse.dimensions(), 1));
  for_each_point(coarse.box(), [&](const Index3& point) {
    Index3 anchor = coarse.global(point);
    for (int axis = 0; axis < 3; ++axis) {
      anchor[axis] = anchor_of(fine.grid().axes[axis], coarse.grid().axes[axis], anchor[axis]) -
                     fine.offset()[axis];
    }
    sampled[point] = state[anchor];
  });
  return sampled;
}

/// Many ranks leave a large coarsest grid, as each keeps two points along every axis.
Assembled coarsest_method(const Stencil& a, const Profile& profile) {
  if (profile.unknowns <= (a.dimensions() == 3 ? 5e3 : 5e4)) return Assembled::small_direct;
  return profile.least_reaction < 0 ? Assembled::direct : Assembled::amg_cycle;
}

/// PCMG obeys -pc_mg_levels by dropping the levels that it has, unless their number is the same.
std::optional<PetscInt> requested_levels() {
  PetscInt count = 0;
  PetscBool given = PETSC_FALSE;
  petsc_check(PetscOptionsGetInt(nullptr, nullptr, "-pc_mg_levels", &count, &given));
  return given == PETSC_TRUE ? std::optional(count) : std::nullopt;
}

}  // namespace

Hierarchy::Hierarchy(const Stencil& fine, const Rediscretization& problem,
                     const MultigridSettings& settings)
    : finest_(fine), settings_(settings) {
  Field state;
  const Field* fine_state = problem.state;
  Profile profile = profile_of(fine);
  const std::optional<PetscInt> requested = requested_levels();
  while (requested != std::ssize(levels_) + 1) {
    std::optional<Block> coarser = coarser_block(coarsest(), profile);
    if (!coarser && !requested) break;
    if (!coarser) {
      throw bad_input(fmt::format("-pc_mg_levels must be from 1 to {} for this problem, not {}",
                                  levels_.size() + 1, *requested));
    }
    const Stencil& a = coarsest();
    const Block& block = blocks_.emplace_back(std::move(*coarser));
    if (fine_state != nullptr) {
      state = state_on(block, *a.block, *fine_state);
      fine_state = &state;
    }
    add_level(a, stencils_.emplace_back(problem.stencil(block, fine_state)));
    profile = profile_of(coarsest());
  }
  coarsest_solver_ = make_assembled(coarsest(), coarsest_method(coarsest(), profile), "coarsest_");
}

void Hierarchy::add_level(const Stencil& a, const Stencil& coarse) {
  // After a two-colour sweep the residual is all in the coarse nodes' colour, and twice its mean.
  const bool has_nodes = a.block->grid().axes[0].centering() == Centering::node;
  const bool is_halved = settings_.injection && has_nodes &&
                         settings_.smoother != Smoother::jacobi && settings_.pre > 0;
  levels_.push_back(
      {a, coarse, make_relaxation(a, settings_),
       Restriction(a, coarse, settings_.injection ? injection_links : full_weighting_links,
                   is_halved ? 0.5 : 1),
       Interpolation(a, coarse, correction_links)});
  for (int axis = 0; axis < a.dimensions() && levels_.size() == 1; ++axis) {
    if (a.block->grid().axes[axis].cells() == coarse.block->grid().axes[axis].cells())
      is_semi_coarsened_ = true;
  }
}

void Hierarchy::solve_coarsest(const Field& b, Field& x) {
  coarsest_solver_->iterate(b, x, {.most_iterations = 1});
}

std::string Hierarchy::description() const {
  if (levels_.empty()) return "one level, " + coarsest_solver_->description();
  constexpr std::array smoothers{"", "red-black", "Jacobi", "zebra"};
  return fmt::format("{}({},{}) cycles on {} levels, {} smoothing{}{}",
                     settings_.w_cycle ? 'W' : 'V', settings_.pre, settings_.post,
                     levels_.size() + 1, smoothers[static_cast<std::size_t>(settings_.smoother)],
                     is_semi_coarsened_ ? ", semi-coarsening" : "",
                     settings_.injection ? ", injection" : "");
}

}  // namespace courant
