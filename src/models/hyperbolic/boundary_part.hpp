#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "input/sampler.hpp"
#include "models/common/fault.hpp"
#include "models/hyperbolic/formula/incoming_waves.hpp"
#include "models/hyperbolic/settings.hpp"

namespace courant {

/// The time of a state in mid-step, when splitting has taken each term to a time of its own.
struct SplitTime {
  /// Every term at `time`.
  explicit SplitTime(double time) : axes{time, time, time}, source(time) {}

  std::array<double, 3> axes;
  double source;
  /// The length of the sweep to come, if its fluxes are means over it.
  double sweep = 0;
};

/// Applies one `GhostRule` on this block's share of a side.
class BoundaryPart {
 public:
  BoundaryPart(const Block& block, const HyperbolicSettings& settings, Side side, std::size_t part,
               Fault& fault);

  void fill(std::span<Field> state, const SplitTime& time);

  /// Nothing crosses a wall, so this clears the odd components of any nodes that lie on one.
  void close_wall(std::span<Field> state, const SplitTime& time);

  /// The largest Courant number per unit time of the data at `time`; 0 if the rule has none.
  double courant_rate(std::span<const Field> state, double time);

 private:
  /// The point that the ghost at `index` along the side's axis copies.
  Index image_of(Index index) const;
  /// Calls `visit(i)` for each ghost of a row that this part covers.
  template <class Visit>
  void for_each_covered(Index j, Index k, Visit&& visit);
  void copy_row(std::span<Field> state, Index j, Index k);
  void set_times(const SplitTime& time);
  void set_continuation(std::span<const Field> state, Index j, Index k);
  void evaluate_row(std::span<const Field> state, Index j, Index k);
  void prescribe_row(std::span<Field> state, Index j, Index k);

  const LawFormulas& law_;
  const GhostRule& rule_;
  Side side_;
  Box ghosts_;
  Index last_;                     ///< the owned point next to the side
  Index node_gap_;                 ///< 1 if that point is on the side itself
  bool is_level_ = true;           ///< whether all layers of ghosts hold the data of one place
  std::vector<double> distances_;  ///< from the side to each layer's data, if they are continued
  double inward_step_ = 0;         ///< from the last point to the next one inside
  std::vector<double> signs_;
  std::optional<Sampler> covered_;
  std::optional<Sampler> data_;
  std::optional<Sampler> rate_;
  std::optional<IncomingWaves> incoming_;
  IncomingWaves::States nearest_;       ///< the owned state next to each ghost of a row
  IncomingWaves::States prescribed_;    ///< the ghosts' own
  IncomingWaves::States continuation_;  ///< a row of each of the `continuation_variables`
  Fault& fault_;
};

}  // namespace courant
