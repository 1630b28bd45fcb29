#include "linear/dominant.hpp"

#include <algorithm>
#include <cmath>

#include "linear/multigrid/smoothers.hpp"

namespace courant {
namespace {

class DominantRelaxation : public Iteration {
 public:
  DominantRelaxation(const Stencil& a, double omega) : a_(a), omega_(omega) {}

  Headway iterate(const Field& b, Field& x, const Goal& goal) override {
    constexpr double slow_rate = 0.6;
    double residual = goal.first_residual ? *goal.first_residual : residual_norms(a_, b, x).whole;
    const double target = goal.reduction * residual;
    Index iterations = 0;
    for (bool is_fast = true; is_fast && residual > target && iterations < goal.most_iterations;
         ++iterations) {
      for (int pass = 0; pass < 4; ++pass) relax_red_black(a_, b, x, 2, omega_);
      const double before = std::exchange(residual, residual_norms(a_, b, x).whole);
      is_fast = residual < slow_rate * before;
    }
    return {iterations, residual <= target, residual};
  }

  std::string description() const override {
    return "red-black relaxation, as the diagonal dominates";
  }

 private:
  const Stencil& a_;
  double omega_;
};

}  // namespace

double least_dominance(const Stencil& a) {
  Field ones = a.make_vector();
  Field sums = a.make_vector();
  for_each_point(a.unknowns, [&](const Index3& point) { ones[point] = 1 - a.fixed[point]; });
  apply(a, ones, sums);
  double least = 1;
  for_each_point(a.unknowns, [&](const Index3& point) {
    if (ones[point] == 0) return;
    const double diagonal = a.diagonal(point);
    least = std::min(least, diagonal > 0 ? sums[point] / diagonal : 0);
  });
  return a.block->communicator().min(least);
}

std::unique_ptr<Iteration> make_dominant_relaxation(const Stencil& a, double dominance) {
  // Young's factor for Jacobi's rate of 1 − dominance, which is safe only for real eigenvalues.
  const double omega = a.is_symmetric ? 2 / (1 + std::sqrt(dominance * (2 - dominance))) : 1;
  return std::make_unique<DominantRelaxation>(a, omega);
}

}  // namespace courant
