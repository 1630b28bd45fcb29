#include "models/parabolic/compact/mid_step.hpp"

namespace courant {

MidStep::MidStep(Discretization& discretization)
    : value(discretization.layout()),
      rate(discretization.layout()),
      discretization_(discretization),
      work_(discretization.layout()) {}

void MidStep::set(const Field& u, const Step& step) {
  time_ = middle_of(step);
  value.copy_from(u);
  rate.copy_from(u);
  discretization_.fill_fixed(step.time, value);
  discretization_.fill_fixed(step.time + step.dt, rate);
  for_each_point(u.layout().box(), [&](const Index3& point) {
    const double change = rate[point] - value[point];
    value[point] += change / 2;
    rate[point] = change / step.dt;
  });
}

void MidStep::residual(const Stencil& a, const Field& b, Field& r) {
  // b holds the data of the middle, so A need only see how far the mean is from them.
  work_.fill(0);
  discretization_.fill_fixed(time_, work_);
  for_each_point(work_.layout().box(),
                 [&](const Index3& point) { work_[point] = value[point] - work_[point]; });
  courant::residual(a, b, work_, r);
  discretization_.clear_fixed(r);
}

}  // namespace courant
