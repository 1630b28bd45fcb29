#include "input/encoding.hpp"

#include <algorithm>
#include <bit>

#include "base/error.hpp"
#include "base/unicode.hpp"

namespace courant {
namespace {

std::string from_utf16(std::string_view bytes, std::endian order, const std::string& name) {
  if (bytes.size() % 2 != 0) {
    throw bad_input(name + ": the file looks like UTF-16 but ends in half a character");
  }
  const std::size_t high = order == std::endian::little ? 1 : 0;
  const auto unit = [&](std::size_t at) -> char32_t {
    return static_cast<unsigned char>(bytes[at + high]) << 8 |
           static_cast<unsigned char>(bytes[at + 1 - high]);
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if (is_high_surrogate(code) && at + 2 < bytes.size() && is_low_surrogate(unit(at + 2))) {
      at += 2;
      code = 0x10000 + ((code - 0xd800) << 10) + (unit(at) - 0xdc00);
    }
    append_utf8(text, code);
  }
  return text;
}

/// Without a byte-order mark, the zero byte of the first character, which is ASCII, gives it away.
std::optional<std::endian> utf16_order(std::string_view bytes) {
  if (bytes.size() < 2) return std::nullopt;
  if (bytes.starts_with("\xff\xfe") || bytes[1] == '\0') return std::endian::little;
  if (bytes.starts_with("\xfe\xff") || bytes[0] == '\0') return std::endian::big;
  return std::nullopt;
}

std::string with_plain_line_ends(std::string_view text) {
  std::string result;
  char previous = 0;
  for (const char c : text) {
    if (c != '\n' || previous != '\r') result += c == '\r' ? '\n' : c;
    previous = c;
  }
  return result;
}

}  // namespace

bool is_among(char32_t code, std::u32string_view codes) {
  return codes.find(code) != std::u32string_view::npos;
}

std::optional<std::string_view> ascii_stand_in(char32_t code) {
  constexpr std::u32string_view spaces = U"\u00a0\u2002\u2003\u2007\u2009\u202f\u3000";
  constexpr std::u32string_view invisibles = U"\u200b\u200e\u200f\u2060\ufeff";
  constexpr std::u32string_view minus_signs = U"\u2010\u2011\u2013\u2212";
  if (code < 0x80) return std::nullopt;
  if (is_among(code, spaces)) return " ";
  if (is_among(code, minus_signs)) return "-";
  if (is_among(code, invisibles)) return "";
  return std::nullopt;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

std::string decode_text(std::string_view bytes, const std::string& name) {
  const auto order = utf16_order(bytes);
  std::string text = order ? from_utf16(bytes, *order, name) : std::string(bytes);
  if (text.find('\0') != std::string::npos) {
    throw bad_input(name + ": this is not a text file in UTF-8 or UTF-16; it holds zero bytes");
  }
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  if (text.starts_with(byte_order_mark)) text.erase(0, byte_order_mark.size());
  return with_plain_line_ends(text);
}

}  // namespace courant
