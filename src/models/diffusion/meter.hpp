#pragma once

#include <vector>

#include "linear/stencil_row.hpp"
#include "models/diffusion/measures.hpp"

namespace courant {

/// Gathers the Measures of a field a pack at a time, so that a kernel can do so in passing.
class Meter {
 public:
  /// The sums of one row, small enough to stay in registers.
  struct Row {
    void add(Index i, const Pack& value, const Mask& counts) {
      sum = mul_add(load(volumes + i), select(counts, value, Pack(0)), sum);
      least = min(least, select(counts, value, least));
      greatest = max(greatest, select(counts, value, greatest));
    }

    const double* volumes;
    Pack sum;
    Pack least;
    Pack greatest;
  };

  explicit Meter(const Block& block)
      : volumes_(axis_volumes(block)),
        along_row_(round_up(block.count()[0], lanes)),
        totals_(std::ssize(volumes_[1]) * lanes) {
    std::copy_n(volumes_[0].begin(), block.count()[0], along_row_.data());
    reset();
  }

  void reset() {
    std::fill_n(totals_.data(), totals_.size(), 0);
    least_ = Pack(Measures().least);
    greatest_ = Pack(Measures().greatest);
  }

  Row begin_row() const { return {along_row_.data(), Pack(0), least_, greatest_}; }
  /// Each j has a total of its own, so that the rounding is the same if rows come in strips.
  void end_row(Index j, Index k, const Row& row) {
    double* total = &totals_[j * lanes];
    store(total, mul_add(Pack(volumes_[2][k]), row.sum, load(total)));
    least_ = row.least;
    greatest_ = row.greatest;
  }

  Measures measures() const {
    Measures result;
    for (Index lane = 0; lane < lanes; ++lane)
      result.add({0, least_.get(lane), greatest_.get(lane)});
    for (Index j = 0; j < std::ssize(volumes_[1]); ++j) {
      result.total += volumes_[1][j] * lane_sum(load(&totals_[j * lanes]));
    }
    return result;
  }

 private:
  std::array<std::vector<double>, 3> volumes_;
  Buffer along_row_;  ///< the volumes along x, aligned for packs
  Buffer totals_;
  Pack least_;
  Pack greatest_;
};

}  // namespace courant
