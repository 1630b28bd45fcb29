#include "run/output/settling.hpp"

#include <fmt/format.h>

#include "run/simulation.hpp"

namespace courant {

std::optional<Settling> settling_of(const Calculation& calculation) {
  const auto* simulation = dynamic_cast<const Simulation*>(&calculation);
  const std::optional<double> goal = calculation.setup().time.steady;
  if (simulation == nullptr || !goal) return std::nullopt;
  return Settling{simulation->is_steady(), simulation->tally().change_rate, *goal};
}

std::optional<std::string> settling_warning(const Calculation& calculation) {
  const std::optional<Settling> settling = settling_of(calculation);
  if (!settling || settling->is_reached || calculation.steps() == 0) return std::nullopt;
  return fmt::format(
      "time.steady = {:g} was not reached: the residual is {:.3g} at {}.\n  {}", settling->goal,
      settling->residual, describe_moment(calculation.steps(), calculation.time()),
      settling->residual <= settling->goal
          ? "That is low enough, but the sources or sides are yet to change."
          : "If the residual in history.csv is still falling, run for longer; if not, the solution "
            "does not settle.");
}

}  // namespace courant
