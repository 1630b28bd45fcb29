// What the tests of schemes in time ask of a run.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "support/solve.hpp"

namespace courant::test {

/// Chooses a scheme, with `more` settings after it.
inline Settings named(const std::string& scheme, const Settings& more = {}) {
  return Settings{"scheme.name=" + scheme} + more;
}

inline double largest_error(const std::string& text, const Settings& settings) {
  return evolve(text, settings).errors.at("u").linf;
}

/// The largest difference in any field.
inline double distance(const Solution& a, const Solution& b) {
  double largest = 0;
  for (const auto& [name, values] : a.fields) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      largest = std::max(largest, std::abs(values[i] - b.fields.at(name)[i]));
    }
  }
  return largest;
}

/// The total variation of values on a ring.
inline double periodic_variation(const std::vector<double>& u) {
  double sum = 0;
  for (std::size_t i = 0; i < u.size(); ++i) sum += std::abs(u[i] - u[(i + 1) % u.size()]);
  return sum;
}

/// As `failure_of`, for a case in time.
inline std::string failure_of_run(const std::string& text, const Settings& settings) {
  return failure_of([&] { evolve(text, settings); });
}

/// The observed order of `u`, by default in its largest error.
inline double order_in_norm(const std::string& text, const Settings& settings, int cells,
                            double ErrorNorms::*norm = &ErrorNorms::linf) {
  return observed_order(text, settings, "u", cells, norm);
}

}  // namespace courant::test
