#include "run/steady_solve.hpp"

#include <utility>

namespace courant {

SteadySolve::SteadySolve(Case setup, const Communicator& communicator)
    : Calculation(std::move(setup), communicator) {
  communicator.agree([&] { model_ = this->setup().problem.build_steady(block()); });
}

void SteadySolve::start() {
  model_->initialize();
  require_finite_exact(setup().problem, block(), time());
}

void SteadySolve::run_to_end() {
  model_->solve();
  combine(model_->survey(time()), {}, ExitStatus::numerical_failure);
}

}  // namespace courant
