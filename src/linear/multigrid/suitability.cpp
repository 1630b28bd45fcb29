#include "linear/multigrid/suitability.hpp"

namespace courant {
namespace {

/// Beyond these, rediscretised coarse grids misjudge a jump or the flow, and point smoothing misses
/// the strong direction.
constexpr double most_imbalance = 20;
constexpr double most_anisotropy_spread = 20;

}  // namespace

Smoother choose_smoother(const Stencil& a, const Profile& profile, Smoother asked) {
  if (asked != Smoother::automatic) return asked;
  const bool needs_lines = a.dimensions() > 1 && profile.anisotropy_spread > most_anisotropy_spread;
  return needs_lines ? Smoother::zebra : Smoother::red_black;
}

bool suits_geometric(const Stencil& a, const Profile& profile) {
  return !a.has_fixed_points && profile.imbalance <= most_imbalance &&
         (a.dimensions() < 3 || profile.anisotropy_spread <= most_anisotropy_spread);
}

}  // namespace courant
