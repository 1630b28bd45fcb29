#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace courant {

struct Character {
  char32_t code = 0;
  std::size_t bytes = 1;
};

/// The character that `text` starts with, if it is valid UTF-8.
std::optional<Character> first_character(std::string_view text);

bool is_utf8(std::string_view text);

/// Whether `byte` of UTF-8 text is the first of a character.
inline bool starts_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xc0) != 0x80;
}

void append_utf8(std::string& text, char32_t code);

/// The halves of the pairs in which UTF-16 writes the codes past 0xffff.
inline bool is_high_surrogate(char32_t code) { return code >= 0xd800 && code < 0xdc00; }
inline bool is_low_surrogate(char32_t code) { return code >= 0xdc00 && code < 0xe000; }

}  // namespace courant
