#include "study/qualification/trials.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

namespace courant {
namespace {

constexpr double air_gamma = 1.4;

Trial shock_tube(const std::string& name, std::string_view left, std::string_view right, double at,
                 double end) {
  return {.name = name,
          .text = fmt::format(R"(
    equation.type = "euler"
    grid.x = [0, 1]
    initial.riemann = {{ left = [{}], right = [{}], at = {} }}
    boundary.all = "outflow"
    time.end = {})",
                              left, right, at, end)};
}

struct Stream {
  double rho;
  double u;
  double v;
  double p;
};

/// The Rankine–Hugoniot relations, for a standing shock at `angle` to the x axis.
Stream behind_shock(const Stream& ahead, double angle) {
  const double along = ahead.u * std::cos(angle) + ahead.v * std::sin(angle);
  const double across = ahead.u * std::sin(angle) - ahead.v * std::cos(angle);
  const double mach_squared = ahead.rho * across * across / (air_gamma * ahead.p);
  const double compression = (air_gamma + 1) * mach_squared / ((air_gamma - 1) * mach_squared + 2);
  return {ahead.rho * compression, along * std::cos(angle) + across / compression * std::sin(angle),
          along * std::sin(angle) - across / compression * std::cos(angle),
          ahead.p * (1 + 2 * air_gamma / (air_gamma + 1) * (mach_squared - 1))};
}

/// The angle of the weak shock that turns `stream` back along the wall, by bisection.
double reflected_angle(const Stream& stream) {
  double low = 0.2;
  double high = 0.8;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (low + high) / 2;
    (behind_shock(stream, middle).v < 0 ? low : high) = middle;
  }
  return low;
}

/// A shock enters a Mach 2.9 stream at 29° from the top left corner, and the floor reflects it.
Trial shock_reflection() {
  const double incident = -29 * std::numbers::pi / 180;
  const Stream free{1, 2.9, 0, 1 / air_gamma};
  const Stream turned = behind_shock(free, incident);
  const double reflected = reflected_angle(turned);
  const Stream last = behind_shock(turned, reflected);
  std::string text = fmt::format(R"toml(
    equation.type = "euler"
    grid.x = [0, 4]
    grid.y = [0, 1]
    parameters.ahead = "y < 1 + ({0})*x"
    parameters.behind = "y < {1}*(x + 1/({0}))"
    boundary.x_max = "outflow"
    boundary.y_min = "wall"
    boundary.x_min.type = "inflow"
    boundary.y_max.type = "inflow"
    time.end = 3
    )toml",
                                 std::tan(incident), std::tan(reflected));
  const auto add = [&](std::string_view field, double Stream::*value) {
    text += fmt::format(R"toml(
      initial.{0} = {1}
      boundary.x_min.{0} = {1}
      boundary.y_max.{0} = {2}
      exact.{0} = "if(ahead, {1}, if(behind, {3}, {2}))"
      )toml",
                        field, free.*value, turned.*value, last.*value);
  };
  add("rho", &Stream::rho);
  add("u", &Stream::u);
  add("v", &Stream::v);
  add("p", &Stream::p);
  return {"reflection", 2, text, "[80, 20]", "[160, 40]"};
}

/// A plane Mach 6 shock crosses 500 cells, of which one row is denser by a millionth.
Trial odd_even() {
  constexpr const char* text = R"toml(
    equation.type = "euler"
    grid.x = [0, 560]
    grid.y = [0, 12]
    parameters.shocked = "x < 20 + 6*t"
    exact.rho = "if(shocked, 1.4*216/41, 1.4)"
    exact.u = "if(shocked, 175/36, 0)"
    exact.p = "if(shocked, 251/6, 1)"
    initial.rho = "if(shocked, 1.4*216/41, if(6 < y && y < 7, 1.4*(1 + 1e-6), 1.4))"
    boundary.x_min = { type = "inflow", rho = "1.4*216/41", u = "175/36", p = "251/6" }
    boundary.x_max = "outflow"
    boundary.y = "wall"
    time.end = "500/6"
    )toml";
  return {"odd-even", 2, text, "[560, 12]", "[280, 6]", std::nullopt, 1e-4};
}

}  // namespace

std::vector<Trial> gas_trials() {
  Trial slow = shock_tube("slow-shock", "3.86, -0.81, 10.33", "1, -3.44, 1", 0.5, 1);
  slow.most_error = 3e-2;  // its noise does not converge evenly
  return {shock_tube("expansion", R"("27/7", "7/9", "155/21")", R"(1, 3, "5/7")", 0.5, 0.1),
          shock_tube("sonic", "1, 0.75, 1", "0.125, 0, 0.1", 0.3, 0.2),
          shock_tube("vacuum", "1, -2, 0.4", "1, 2, 0.4", 0.5, 0.15),
          slow,
          shock_tube("blast", "1, 0, 1000", "1, 0, 0.01", 0.5, 0.012),
          shock_reflection(),
          odd_even()};
}

}  // namespace courant
