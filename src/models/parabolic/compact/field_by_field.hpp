#pragma once

#include <deque>

#include "models/parabolic/time_scheme.hpp"

namespace courant {

/// A scheme for fields that do not act on each other. Each has a `Stepper`, which is made from the
/// system, the field's number, the tally and the `options`, and has `advance(u, step)`.
template <class Stepper>
class FieldByField final : public TimeScheme {
 public:
  template <class... Options>
  explicit FieldByField(SemiDiscrete& system, const Options&... options) {
    for (std::size_t field = 0; field < system.fields(); ++field) {
      steppers_.emplace_back(system, field, tally_, options...);
    }
  }

  double advance(Vectors& u, const Step& step) override {
    for (Stepper& stepper : steppers_) stepper.advance(u, step);
    return step.dt;
  }

  std::optional<SolverTally> solver() const override { return tally_; }

 private:
  SolverTally tally_;
  std::deque<Stepper> steppers_;
};

}  // namespace courant
