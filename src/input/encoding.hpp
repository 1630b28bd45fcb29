#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace courant {

bool is_among(char32_t code, std::u32string_view codes);

/// What to read for a pasted space, minus sign or invisible mark; nothing for other characters.
std::optional<std::string_view> ascii_stand_in(char32_t code);

/// `text` without the blanks around it.
std::string_view trimmed(std::string_view text);

/// A file's text with UTF-16 turned into UTF-8 and every line ending in "\n". Bytes of any other
/// encoding pass through. `name` stands for the file in messages.
std::string decode_text(std::string_view bytes, const std::string& name);

}  // namespace courant
