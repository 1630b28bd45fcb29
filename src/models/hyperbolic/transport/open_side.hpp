#pragma once

#include <span>
#include <vector>

#include "models/hyperbolic/boundary_part.hpp"
#include "models/hyperbolic/transport/transport.hpp"

namespace courant {

/// What the ghosts of cell-centred values hold of the waves that enter.
enum class InflowGhosts {
  sloped,  ///< the line through the data on the side and the cells inside
  level,   ///< the data in the middle of the sweep, which an upwind face takes as they are
};

/// The `copy` and `given` parts of a block's side, to second order. Waves that leave are
/// extrapolated along a line; those that enter take the data, or with none have no gradient.
class OpenSide {
 public:
  OpenSide(const Block& block, const Transport& transport, const HyperbolicSettings& engine,
           Side side, InflowGhosts inflow, Fault& fault);

  int axis() const { return side_.axis; }
  void fill_ghosts(std::span<Field> state, const SplitTime& time);
  /// Gives any nodes on the side the data of the waves that enter.
  void impose(std::span<Field> state, double time);

 private:
  /// The sampler's formulas: the kind of the part, then groups of m or m².
  std::size_t data(int c) const { return 1 + c; }
  std::size_t split_data(int c) const { return data(size_) + c; }
  std::size_t matrix(int entry) const { return split_data(size_) + entry; }
  std::size_t reflection(int entry) const { return matrix(size_ * size_) + entry; }
  double sampled(std::size_t formula, const Index3& point) const;

  void set_time(double now, const SplitTime& terms);
  /// The point `depth` layers inside `point` of the edge, or as far as the grid goes.
  Index3 inside(Index3 point, Index depth) const;
  /// Calls `visit(point, is_given)` for each open point of the edge, with `value_` extrapolated to
  /// the side.
  template <class Visit>
  void for_each_open_point(std::span<const Field> state, Visit&& visit);
  void find_incoming_waves(const Index3& point);
  /// Replaces the incoming waves of `vector` by those of `wanted`.
  void take_incoming(const std::vector<double>& wanted, std::vector<double>& vector);
  /// Makes `value_` meet the data.
  void take_data(const Index3& point);
  void fill_point(std::span<Field> state, const Index3& point, bool is_given);

  Side side_;
  int size_;
  bool has_nodes_;
  bool reflects_;
  Index deepest_;
  InflowGhosts inflow_;
  Sampler sampler_;
  Fault& fault_;
  std::vector<std::vector<double>> rows_;  ///< of the values on the side
  std::vector<double> matrix_;
  std::vector<double> projector_;  ///< of `matrix_`, onto its incoming waves
  std::vector<double> value_;
  std::vector<double> wanted_;
  std::vector<double> ghost_;
  std::vector<double> work_;
};

/// Those that `block` has. `engine` holds the rules of the transport's sides.
std::vector<OpenSide> open_sides(const Block& block, const Transport& transport,
                                 const HyperbolicSettings& engine, InflowGhosts inflow,
                                 Fault& fault);

}  // namespace courant
