#include "linear/multigrid/hierarchy.hpp"

#include <fmt/format.h>

#include "base/error.hpp"
#include "linear/assembled.hpp"
#include "linear/multigrid/coarsening.hpp"
#include "linear/multigrid/gathered_level.hpp"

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

/// The coarsest grid is large if the problem is indefinite, or has to stay on many ranks.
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
                     const MultigridSettings& settings, bool is_gathered)
    : finest_(fine), settings_(settings) {
  Field state;
  const Field* fine_state = problem.state;
  Profile profile = profile_of(fine);
  const std::optional<PetscInt> requested = requested_levels();
  while (requested != std::ssize(levels_) + 1) {
    CoarserBlock coarser = coarser_block(coarsest(), profile);
    if (!coarser.block && requested) {
      throw bad_input(fmt::format("-pc_mg_levels must be from 1 to {} for this problem, not {}",
                                  levels_.size() + 1, *requested));
    }
    const Stencil& a = coarsest();
    // The finest operator of all may differ from its rediscretisation, so it stays where it is.
    const bool can_move = (is_gathered || !levels_.empty()) && !problem.is_rank_local;
    if (can_move && coarser.is_too_thin != std::array<bool, 3>{}) {
      gathered_ = std::make_unique<GatheredLevel>(*a.block, coarser.is_too_thin,
                                                  Rediscretization{problem.stencil, fine_state, {}},
                                                  settings);
      return;
    }
    if (!coarser.block) break;
    const Block& block = blocks_.emplace_back(std::move(*coarser.block));
    if (fine_state != nullptr) {
      state = state_on(block, *a.block, *fine_state);
      fine_state = &state;
    }
    add_level(a, stencils_.emplace_back(problem.stencil(block, fine_state)), profile);
    profile = profile_of(coarsest());
  }
  coarsest_solver_ = make_assembled(coarsest(), coarsest_method(coarsest(), profile), "coarsest_");
}

Hierarchy::~Hierarchy() = default;

void Hierarchy::add_level(const Stencil& a, const Stencil& coarse, const Profile& profile) {
  // After a two-colour sweep the residual is all in the coarse nodes' colour, and twice its mean.
  const bool has_nodes = a.block->grid().axes[0].centering() == Centering::node;
  const bool is_halved = settings_.injection && has_nodes &&
                         settings_.smoother != Smoother::jacobi && settings_.pre > 0;
  levels_.push_back(
      {a, coarse, make_relaxation(a, profile, settings_),
       Restriction(a, coarse, settings_.injection ? injection_links : full_weighting_links,
                   is_halved ? 0.5 : 1),
       Interpolation(a, coarse, correction_links)});
  for (int axis = 0; axis < a.dimensions() && levels_.size() == 1; ++axis) {
    if (a.block->grid().axes[axis].cells() == coarse.block->grid().axes[axis].cells())
      is_semi_coarsened_ = true;
  }
}

std::size_t Hierarchy::depth() const {
  return levels_.size() + (gathered_ ? gathered_->depth() : 1);
}

void Hierarchy::solve_coarsest(const Field& b, Field& x) {
  if (gathered_) return gathered_->correct(b, x);
  coarsest_solver_->iterate(b, x, {.most_iterations = 1});
}

void Hierarchy::start_coarsest(const Field& b, Field& x, const MakeRightSide& right_side) {
  if (gathered_) return gathered_->full_pass(b, x, right_side);
  solve_coarsest(b, x);
}

std::string Hierarchy::description() const {
  if (levels_.empty() && !gathered_) return "one level, " + coarsest_solver_->description();
  constexpr std::array smoothers{"", "red-black", "Jacobi", "zebra"};
  return fmt::format("{}({},{}) cycles on {} levels, {} smoothing{}{}",
                     settings_.w_cycle ? 'W' : 'V', settings_.pre, settings_.post, depth(),
                     smoothers[static_cast<std::size_t>(settings_.smoother)],
                     is_semi_coarsened_ ? ", semi-coarsening" : "",
                     settings_.injection ? ", injection" : "");
}

}  // namespace courant
