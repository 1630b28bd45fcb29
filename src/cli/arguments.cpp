#include "cli/arguments.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "base/error.hpp"
#include "base/parse_number.hpp"

namespace courant {
namespace {

int typed_count(const std::string& name, const std::string& word) {
  const int count = parse_number<int>(word).value_or(0);
  if (count < 1) {
    throw bad_input(fmt::format("{} takes a whole number from 1 to {}, not {}", name,
                                std::numeric_limits<int>::max(), in_quotes(word)));
  }
  return count;
}

}  // namespace

std::optional<int> Arguments::count(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  return typed_count(name, text(name));
}

std::vector<int> Arguments::counts(const std::string& name) const {
  std::vector<int> numbers;
  for (const std::string& word : split_at(text(name), ',')) {
    numbers.push_back(typed_count(name, word));
  }
  return numbers;
}

double Arguments::positive(const std::string& name, double fallback) const {
  if (!has(name)) return fallback;
  const double number = parse_number<double>(text(name)).value_or(0);
  if (!std::isnormal(number) || number < 0) {
    throw bad_input(fmt::format("{} takes a positive number such as {:g}, not {}", name, fallback,
                                in_quotes(text(name))));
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

Names split_at(const std::string& text, char mark) {
  Names parts(1);
  for (const char letter : text) {
    if (letter == mark) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

}  // namespace courant
