#pragma once

#include <charconv>
#include <optional>
#include <string_view>

namespace courant {

/// The number that all of `text` spells, if it fits in a `Number`. It takes no "+" and no blanks.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  Number number{};
  const char* const end = text.data() + text.size();
  const auto [next, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc() || next != end) return std::nullopt;
  return number;
}

}  // namespace courant
