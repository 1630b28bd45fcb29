#include "models/hyperbolic/formula/finite.hpp"

#include <fmt/format.h>

namespace courant {

std::string position_in_words(const Grid& grid, const Position& position) {
  std::string text;
  for (int d = 0; d < grid.dimensions; ++d) {
    text += fmt::format("{}{} = {:g}", d == 0 ? "" : ", ", grid.axes[d].name(), position[d]);
  }
  return text;
}

std::string state_in_words(const Names& fields, std::span<const double> values) {
  Names words;
  for (std::size_t c = 0; c < fields.size(); ++c) {
    words.push_back(fmt::format("{} = {:g}", fields[c], values[c]));
  }
  return "where " + join_words(words, "and");
}

Error not_finite_at(const std::string& origin, double value, const std::string& place) {
  return bad_input(
      fmt::format("{} is {} at {}", origin, std::isnan(value) ? "NaN" : "infinite", place));
}

}  // namespace courant
