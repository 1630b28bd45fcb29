#include "study/analysis/frozen/unknowns.hpp"

#include "models/catalogue/traits.hpp"

#include <algorithm>
#include <cmath>

namespace courant {
namespace {

std::size_t array_named(const Names& arrays, const std::string& name) {
  return std::ranges::find(arrays, name) - arrays.begin();
}

ProbedUnknown whole_array(const Names& arrays, std::size_t array, double scale) {
  return {arrays[array], scale, {{array}}, {{array}}};
}

/// The speed that the pressure and the flow of a gas make; 1 if it is cold and at rest.
double gas_speed(const std::vector<double>& values, std::size_t pressure) {
  double squares = std::abs(values[pressure]) / values[0];
  for (std::size_t field = 1; field < pressure; ++field) squares += values[field] * values[field];
  return squares > 0 ? std::sqrt(squares) : 1;
}

/// The conserved variables as seen by one who moves with the gas. Seen from rest, a hypersonic
/// stream's waves are so nearly alike that small errors of measurement would pass for growth.
std::vector<ProbedUnknown> gas_unknowns(const Names& arrays, const std::vector<double>& values) {
  const std::size_t energy = arrays.size() - 1;
  const double speed = gas_speed(values, energy);
  const double thermal = values[energy] > 0 ? std::sqrt(values[energy] / values[0]) : speed;
  // The pressure is a small difference of energies there, so the disturbances must be larger.
  const double mach = speed / thermal;
  std::vector<ProbedUnknown> unknowns;
  for (std::size_t array = 0; array <= energy; ++array) {
    const int power = array == 0 ? 0 : array < energy ? 1 : 2;
    unknowns.push_back(whole_array(arrays, array, mach * values[0] * std::pow(thermal, power)));
    unknowns.back().noise = mach;
  }
  for (std::size_t momentum = 1; momentum < energy; ++momentum) {
    const double u = values[momentum];
    unknowns[0].written.insert(unknowns[0].written.end(),
                               {{momentum, 0, u}, {energy, 0, u * u / 2}});
    unknowns[momentum].written.push_back({energy, 0, u});
    unknowns[momentum].read.push_back({0, 0, -u});
    unknowns[energy].read.insert(unknowns[energy].read.end(),
                                 {{momentum, 0, -u}, {0, 0, u * u / 2}});
  }
  return unknowns;
}

/// Each cell holds both its faces. Masses never change, and the viscous pressure is of second
/// order in a disturbance.
std::vector<ProbedUnknown> lagrangian_unknowns(const Names& arrays,
                                               const std::vector<double>& values, double spacing) {
  const auto part = [&](const char* name, Index shift = 0, double factor = 1) {
    return ProbedUnknown::Part{array_named(arrays, name), shift, factor};
  };
  const double speed = gas_speed(values, 2);
  return {
      {"width", spacing, {part("upper_shift")}, {part("upper_shift"), part("lower_shift", 0, -1)}},
      {"velocity",
       speed,
       {part("lower_velocity"), part("upper_velocity", -1)},
       {part("lower_velocity")}},
      whole_array(arrays, array_named(arrays, "energy"), speed * speed)};
}

/// In a uniform flow the streamfunction does not act back on a small vorticity.
std::vector<ProbedUnknown> flow_unknowns(const Names& arrays, double dt) {
  std::vector<ProbedUnknown> unknowns;
  for (std::size_t array = 0; array < arrays.size(); ++array) {
    if (arrays[array].starts_with("psi")) continue;
    const bool is_rate = arrays[array].starts_with("rate");
    ProbedUnknown& unknown =
        unknowns.emplace_back(whole_array(arrays, array, is_rate ? 1 / dt : 1));
    unknown.is_rate = is_rate;
    unknown.loses_mean = arrays[array] == "omega";
  }
  return unknowns;
}

/// The arrays are the fields, level after level.
std::vector<ProbedUnknown> field_unknowns(const Names& arrays, bool may_hold_rates,
                                          const std::vector<double>& magnitudes, double dt) {
  const double largest = std::ranges::max(magnitudes);
  std::vector<ProbedUnknown> unknowns;
  for (std::size_t array = 0; array < arrays.size(); ++array) {
    const double own = magnitudes[array % magnitudes.size()];
    const double scale = own > 0 ? own : largest > 0 ? largest : 1;
    const std::string& name = arrays[array];
    const bool is_rate = may_hold_rates && (name == "velocity" || name.starts_with("level_rate"));
    unknowns.push_back(whole_array(arrays, array, is_rate ? scale / dt : scale));
    unknowns.back().is_rate = is_rate;
  }
  return unknowns;
}

}  // namespace

std::vector<ProbedUnknown> unknowns_of(const Problem& problem, const Names& arrays,
                                       const WorstData& worst, double spacing, double dt) {
  if (has_moving_grid(problem)) return lagrangian_unknowns(arrays, worst.data.values, spacing);
  if (is_gas(problem)) return gas_unknowns(arrays, worst.data.values);
  if (is_incompressible_flow(problem)) return flow_unknowns(arrays, dt);
  return field_unknowns(arrays, is_wave_equation(problem) || is_parabolic(problem),
                        worst.magnitudes, dt);
}

}  // namespace courant
