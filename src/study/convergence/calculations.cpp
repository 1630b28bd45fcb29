#include "study/convergence/calculations.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "run/simulation.hpp"
#include "run/steady_solve.hpp"

namespace courant {

std::unique_ptr<Calculation> start_calculation(const Case& setup,
                                               const Communicator& communicator) {
  std::unique_ptr<Calculation> calculation;
  if (setup.problem.is_steady()) {
    calculation = std::make_unique<SteadySolve>(setup, communicator);
  } else {
    calculation = std::make_unique<Simulation>(setup, communicator);
  }
  calculation->start();
  return calculation;
}

double find_fixed_step(const Case& setup, const Communicator& communicator) {
  Simulation trial(setup, communicator);
  trial.start();
  std::vector<double> steps;
  while (!trial.finished()) {
    trial.step();
    steps.push_back(trial.dt());
  }
  // The last two may have been cut to fit the end.
  if (steps.size() > 2) steps.resize(steps.size() - 2);
  const double smallest = std::ranges::min(steps);
  const std::optional<double> end = setup.time.end;
  return end ? *end / std::ceil(*end / smallest) : smallest;
}

}  // namespace courant
