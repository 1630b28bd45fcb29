#include "base/unicode.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace courant {
namespace {

/// The first code that takes 1, 2, 3 and 4 bytes of UTF-8.
constexpr std::array<char32_t, 4> first_codes{0, 0x80, 0x800, 0x10000};

}  // namespace

std::optional<Character> first_character(std::string_view text) {
  if (text.empty()) return std::nullopt;
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t bytes = std::countl_one(lead);
  if (bytes == 0) return Character{lead, 1};
  if (bytes == 1 || bytes > 4 || bytes > text.size()) return std::nullopt;
  char32_t code = lead & 0x7f >> bytes;
  for (const char c : text.substr(1, bytes - 1)) {
    if ((c & 0xc0) != 0x80) return std::nullopt;
    code = code << 6 | (c & 0x3f);
  }
  const bool is_surrogate = is_high_surrogate(code) || is_low_surrogate(code);
  if (code < first_codes[bytes - 1] || code > 0x10ffff || is_surrogate) return std::nullopt;
  return Character{code, bytes};
}

bool is_utf8(std::string_view text) {
  while (const auto character = first_character(text)) text.remove_prefix(character->bytes);
  return text.empty();
}

void append_utf8(std::string& text, char32_t code) {
  constexpr std::array<char32_t, 4> marks{0, 0xc0, 0xe0, 0xf0};
  auto following = std::ranges::upper_bound(first_codes, code) - first_codes.begin() - 1;
  text += static_cast<char>(marks[following] | code >> 6 * following);
  while (following-- > 0) text += static_cast<char>(0x80 | (code >> 6 * following & 0x3f));
}

}  // namespace courant
