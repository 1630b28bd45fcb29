#include "base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>

#include "base/unicode.hpp"

namespace courant {
namespace {

/// Insertions, deletions, changes and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector table(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& best = table[i][j];
      best = std::max(i, j);
      if (i == 0 || j == 0) continue;
      best = std::min({table[i - 1][j] + 1, table[i][j - 1] + 1,
                       table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        best = std::min(best, table[i - 2][j - 2] + 1);
      }
    }
  }
  return table.back().back();
}

/// The parts of a canonical name that name axes: "x" of "x-min" and "dx", "xy" of "u-xy".
std::string axes_named_in(const std::string& name) {
  std::string axes;
  for (std::size_t first = 0; first < name.size();) {
    const std::size_t end = std::min(name.find('-', first), name.size());
    const std::string part = name.substr(first, end - first);
    if (part.find_first_not_of("xyzrt", part.starts_with('d') ? 1 : 0) == std::string::npos) {
      axes += part + '-';
    }
    first = end + 1;
  }
  return axes;
}

/// Whether two canonical names are of different axes, so that neither is a slip for the other.
bool name_other_axes(const std::string& a, const std::string& b) {
  const std::string first = axes_named_in(a);
  const std::string second = axes_named_in(b);
  return !first.empty() && !second.empty() && first != second;
}

std::optional<double> seconds_per(char unit) {
  switch (std::tolower(static_cast<unsigned char>(unit))) {
    case 's':
      return 1;
    case 'm':
      return 60;
    case 'h':
      return 3600;
    case 'd':
      return 86400;
    default:
      return std::nullopt;
  }
}

}  // namespace

std::string canonical_name(std::string_view name) {
  std::string result(name);
  for (char& c : result) {
    c = c == '_' || c == ' ' ? '-' : static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }
  return result;
}

std::optional<std::string> nearest_word(std::string_view word, const Names& candidates) {
  constexpr std::size_t longest_word = 64;
  if (word.size() > longest_word) return std::nullopt;
  const std::string typed = canonical_name(word);
  std::optional<std::string> nearest;
  std::size_t to_beat = (word.size() + 1) / 3 + 1;
  for (const std::string& candidate : candidates) {
    const std::string valid = canonical_name(candidate.substr(0, longest_word));
    if (name_other_axes(typed, valid)) continue;
    std::size_t distance = edit_distance(typed, valid);
    const bool shortened = std::min(typed.size(), valid.size()) >= 3 &&
                           (valid.starts_with(typed) || typed.starts_with(valid));
    if (shortened) distance = std::min(distance, (word.size() + 1) / 3);
    if (distance < to_beat) {
      to_beat = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string suggestion(std::string_view word, const Names& candidates) {
  if (const auto nearest = nearest_word(word, candidates)) {
    return fmt::format("; did you mean {}?", in_quotes(*nearest));
  }
  constexpr std::size_t most_listed = 40;
  if (candidates.empty() || candidates.size() > most_listed) return "";
  return "; expected " + join_words(candidates);
}

std::string join_words(const Names& words, std::string_view last) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 == words.size() ? fmt::format(" {} ", last) : ", ";
    text += words[i];
  }
  return text;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 120;
  std::string result = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (result.size() > longest && starts_character(c)) return result + "...\"";
    result += byte < 0x20 || byte == 0x7f ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
  }
  return result + '"';
}

std::optional<double> parse_duration(std::string_view text) {
  if (text.empty()) return std::nullopt;
  const char* const end = text.data() + text.size();
  double total = 0;
  for (const char* at = text.data(); at != end;) {
    double amount = 0;
    const auto [next, error] = std::from_chars(at, end, amount);
    if (error != std::errc() || !std::isfinite(amount) || amount < 0) return std::nullopt;
    if (next == end) return at == text.data() ? std::optional(amount) : std::nullopt;
    const std::optional<double> unit = seconds_per(*next);
    if (!unit) return std::nullopt;
    total += amount * *unit;
    at = std::find_if(next + 1, end, [](char c) { return c != ' '; });
  }
  return total;
}

std::string format_duration(double seconds) {
  if (seconds < 59.5) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 2 : 0);
  const long long whole = std::llround(std::min(seconds, 1e15));
  if (whole < 3600) return fmt::format("{}m{:02}s", whole / 60, whole % 60);
  return fmt::format("{}h{:02}m", whole / 3600, whole % 3600 / 60);
}

std::string format_bytes(double bytes) {
  constexpr std::array units{"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
  std::size_t unit = 0;
  for (; bytes >= 1024 && unit + 1 < units.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.{}f} {}", bytes, unit == 0 ? 0 : 1, units[unit]);
}

}  // namespace courant
