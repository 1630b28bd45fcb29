#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <charconv>
#include <limits>

#include "base/error.hpp"

namespace courant {

std::optional<int> Arguments::count(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  const std::string word = text(name);
  const char* end = word.data() + word.size();
  int number = 0;
  if (std::from_chars(word.data(), end, number).ptr != end || number < 1) {
    throw bad_input(fmt::format("{} takes a whole number from 1 to {}, not {}", name,
                                std::numeric_limits<int>::max(), in_quotes(word)));
  }
  return number;
}

std::optional<double> Arguments::seconds(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  const std::optional<double> duration = parse_duration(text(name));
  if (!duration || *duration <= 0) {
    throw bad_input(fmt::format("{} takes a positive duration such as 90s or 1h50m, not {}", name,
                                in_quotes(text(name))));
  }
  return duration;
}

}  // namespace courant
