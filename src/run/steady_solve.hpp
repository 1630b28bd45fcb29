#pragma once

#include <memory>

#include "run/calculation.hpp"

namespace courant {

/// The calculation of a case that has no time.
class SteadySolve : public Calculation {
 public:
  /// Allocates the model.
  SteadySolve(Case setup, const Communicator& communicator);

  void start() override;
  void run_to_end() override;

  const SteadyModel& model() const override { return *model_; }
  std::vector<double> eigenvalues() const override { return model_->eigenvalues(); }
  std::vector<std::string> take_warnings() override { return model_->take_warnings(); }

 private:
  std::unique_ptr<SteadyModel> model_;
};

}  // namespace courant
