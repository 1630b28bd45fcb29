#include "run/output/progress.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "run/output/settling.hpp"

namespace courant {

Progress::Progress(const Simulation& simulation, Console& console)
    : simulation_(simulation),
      console_(console),
      first_(simulation.clock().state()),
      next_line_(interval(0)) {
  if (first_.steps > 0) console_.say("resuming from " + describe_moment(first_.steps, first_.time));
}

void Progress::update() {
  const double seconds = watch_.seconds();
  if (seconds < next_line_) return;
  next_line_ = seconds + interval(seconds);

  const auto steps = static_cast<double>(simulation_.steps() - first_.steps);
  std::string line =
      fmt::format("{}, {}", describe_moment(simulation_.steps(), simulation_.time()),
                  format_speed(simulation_.block().grid().cell_count() * steps / seconds));
  if (const auto settling = settling_of(simulation_)) {
    line += fmt::format(", residual {:.2e}", settling->residual);
  }
  if (const auto left = seconds_left(seconds)) line += ", " + format_duration(*left) + " left";
  console_.status(line);
}

double Progress::interval(double seconds) const {
  return console_.is_terminal() ? 0.2 : std::clamp(seconds / 2, 2.0, 600.0);
}

std::optional<double> Progress::seconds_left(double seconds) const {
  const TimeSettings& time = simulation_.setup().time;
  double done = 0;
  if (time.end) done = (simulation_.time() - first_.time) / (*time.end - first_.time);
  if (time.steps) {
    done = std::max(done, static_cast<double>(simulation_.steps() - first_.steps) /
                              static_cast<double>(*time.steps - first_.steps));
  }
  return done > 0 ? std::optional(seconds * (1 - done) / done) : std::nullopt;
}

std::string format_speed(double updates_per_second) {
  const double millions = updates_per_second / 1e6;
  return fmt::format("{:.{}f} M cell updates/s", millions, millions < 10 ? 2 : 1);
}

}  // namespace courant
