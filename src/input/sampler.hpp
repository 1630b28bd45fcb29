#pragma once

#include <optional>
#include <vector>

#include "base/buffer.hpp"
#include "formula/program.hpp"
#include "grid/block.hpp"
#include "input/scope.hpp"

namespace courant {

/// Points that form a tensor product: a box of local indices, and a position for each index.
struct Lattice {
  /// The block's points in `box`, which may reach into the ghosts.
  Lattice(const Block& block, const Box& points);

  /// "x = 0.25, y = 0.5", for messages.
  std::string describe(const Index3& point) const;

  Box box;
  Index3 offset;  ///< from local indices to global ones
  Names axis_names;
  /// Per axis, from `box.begin` on. They may be moved, to faces for instance.
  std::array<std::vector<double>, 3> positions;
};

/// Evaluates formulas over the rows of a lattice. Local to the rank.
class Sampler {
 public:
  /// The formulas may use the coordinates, `t` and the `extra` inputs.
  Sampler(std::vector<Formula> formulas, Lattice lattice,
          const std::vector<Program::Input>& extra = {});

  const Lattice& lattice() const { return lattice_; }

  void set_time(double time);
  /// Set an extra input, by its position in `extra`. A row starts at `box.begin[0]`.
  void set(std::size_t extra, double value);
  void set_row(std::size_t extra, const double* values);

  /// Evaluates every formula on the row with the local indices `j` and `k`.
  void evaluate(Index j, Index k);
  /// The values of one formula on that row, from `box.begin[0]` on; readable up to a whole pack.
  const double* values(std::size_t formula) const { return program_.output(formula); }

  /// "ORIGIN is VALUE at POINT" for the point with local index `i` on that row, with the time if
  /// the formula uses it.
  std::string describe(std::size_t formula, Index i) const;
  /// Throws a bad-input Error with that description if a value on the row is NaN or infinite.
  void require_finite() const;

 private:
  std::size_t extra_input(std::size_t extra) const;

  std::vector<Formula> formulas_;
  Lattice lattice_;
  /// The row inputs: positions along x, and their global indices.
  Buffer row_positions_;
  Buffer row_indices_;
  Program program_;
  double time_ = 0;
  Index j_ = 0;
  Index k_ = 0;
};

}  // namespace courant
