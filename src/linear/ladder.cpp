#include "linear/ladder.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace courant {
namespace {

std::optional<double> petsc_number(const char* name) {
  double value = 0;
  PetscBool given = PETSC_FALSE;
  petsc_check(PetscOptionsGetReal(nullptr, nullptr, name, &value, &given));
  return given == PETSC_TRUE ? std::optional(value) : std::nullopt;
}

class Ladder : public LinearSolver {
 public:
  Ladder(const Stencil& a, std::vector<MakeIteration> methods, Index max_iterations,
         const Workload& work)
      : a_(a),
        work_(work),
        methods_(std::move(methods)),
        max_iterations_(static_cast<Index>(petsc_number("-ksp_max_it").value_or(max_iterations))),
        relative_(petsc_number("-ksp_rtol")),
        absolute_(petsc_number("-ksp_atol").value_or(0)),
        method_(methods_.front()()) {}

  SolveReport solve(const Field& b, Field& x, double tolerance) override {
    const Working working(work_);
    const double scale = norm(*a_.block, b);
    if (scale == 0) {
      x.fill(0);
      return {true, 0, 0};
    }
    const double target = std::max(relative_.value_or(tolerance) * scale, absolute_);
    const bool is_zero = norm(*a_.block, x) == 0;
    ResidualNorms now = is_zero ? ResidualNorms{scale, scale} : residual_norms(a_, b, x);
    Index iterations = 0;
    for (bool is_first = true; !(now.significant <= target) && iterations < max_iterations_;
         is_first = false) {
      const Index allowed = max_iterations_ - iterations;
      const Goal goal = is_first ? Goal{target / now.whole, allowed, is_last(), now.whole, is_zero}
                                 : Goal{target / now.significant, allowed, is_last()};
      const Headway headway = is_first ? method_->iterate(b, x, goal) : refine(b, x, goal);
      iterations += headway.iterations;
      if (is_first && headway.true_residual && *headway.true_residual <= target) {
        return {true, iterations, *headway.true_residual / scale};
      }
      const ResidualNorms before = std::exchange(now, residual_norms(a_, b, x));
      // Rounding in a few rows can stall a good method; `refine` leaves those rows out.
      const bool is_sound = headway.reached_goal || now.significant < 0.5 * now.whole;
      if (now.significant <= target || (is_sound && now.significant < 0.5 * before.significant))
        continue;
      if (is_last()) break;
      if (!(now.whole < scale)) {
        x.fill(0);
        now = {scale, scale};
      }
      method_.reset();
      method_ = methods_[++rung_]();
    }
    return {now.significant <= target, iterations, now.whole / scale};
  }

  std::string description() const override { return method_->description(); }

 private:
  bool is_last() const { return rung_ + 1 == methods_.size(); }

  /// Solves for a correction, from the part of the residual that is above rounding.
  Headway refine(const Field& b, Field& x, const Goal& goal) {
    Field r = a_.make_vector();
    Field correction = a_.make_vector();
    significant_residual(a_, b, x, r);
    if (a_.is_singular && a_.is_symmetric) make_compatible(r);
    const Headway headway = method_->iterate(r, correction, goal);
    add_scaled(x, 1, correction);
    return headway;
  }

  void make_compatible(Field& r) const {
    const auto volumes = axis_volumes(*a_.block);
    std::array<double, 2> sums{};
    for_each_point(a_.unknowns, [&](const Index3& point) {
      if (a_.fixed[point] != 0) return;
      const double volume = volumes[0][point[0]] * volumes[1][point[1]] * volumes[2][point[2]];
      sums[0] += volume * r[point];
      sums[1] += volume;
    });
    a_.block->communicator().reduce(sums, {});
    for_each_point(a_.unknowns, [&](const Index3& point) {
      if (a_.fixed[point] == 0) r[point] -= sums[0] / sums[1];
    });
  }

  const Stencil& a_;
  Workload work_;
  std::vector<MakeIteration> methods_;
  Index max_iterations_;
  std::optional<double> relative_;
  double absolute_;
  std::size_t rung_ = 0;
  std::unique_ptr<Iteration> method_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_ladder(const Stencil& a, std::vector<MakeIteration> methods,
                                          Index max_iterations, const Workload& work) {
  const Working working(work);
  return std::make_unique<Ladder>(a, std::move(methods), max_iterations, work);
}

}  // namespace courant
