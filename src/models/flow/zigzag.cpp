#include "models/flow/zigzag.hpp"

#include <fmt/format.h>

#include <cmath>

namespace courant {
namespace {

/// The amplitude of the shortest wave at an extremum of three values; 0 elsewhere.
double zigzag_at(const double* value, Index step) {
  const double below = value[-step] - *value;
  const double above = value[step] - *value;
  return below * above > 0 ? (below + above) / 4 : 0;
}

}  // namespace

std::optional<std::string> zigzag_warning(const FlowState& flow) {
  constexpr double most_enstrophy_share = 0.1;
  constexpr double most_energy_share = 1e-4;
  const Block& block = flow.block();
  Box inner = block.box();  // clear of the ghosts, and of the walls' vorticity
  for (int d = 0; d < 2; ++d) {
    inner.begin[d] += block.touches({d, false}) ? 2 : 1;
    inner.end[d] = std::max(inner.begin[d], inner.end[d] - (block.touches({d, true}) ? 2 : 1));
  }

  std::array<double, 4> sums{};  // ∫ω² and ∫|u|², each followed by the zigzag's part
  for_each_point(inner, [&](const Index3& node) {
    const Index3 index = block.global(node);
    const std::array h{block.grid().axes[0].width(index[0]), block.grid().axes[1].width(index[1])};
    const double area = h[0] * h[1];
    const double* omega = flow.omega().data() + flow.layout().offset(node);
    const double* psi = flow.psi().data() + flow.layout().offset(node);
    sums[0] += area * *omega * *omega;
    for (int d = 0; d < 2; ++d) {
      const Index step = flow.layout().stride[d];
      const double zigzag = zigzag_at(omega, step);
      sums[1] += area * zigzag * zigzag;
      sums[2] += area * std::pow(central_slope(psi[-step], psi[step], 0.5 / h[d]), 2);
      sums[3] += area * std::pow(zigzag * std::min(h[0], h[1]), 2);
    }
  });
  block.communicator().reduce(sums, {});
  if (!(sums[1] > most_enstrophy_share * sums[0] && sums[3] > most_energy_share * sums[2])) {
    return std::nullopt;
  }
  return fmt::format(
      "the grid does not resolve the flow: {:.0f} % of the enstrophy is a zigzag from node to "
      "node.\n  Give it more cells.",
      100 * std::min(sums[1] / sums[0], 1.0));
}

}  // namespace courant
