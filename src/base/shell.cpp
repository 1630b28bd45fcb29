#include "base/shell.hpp"

#include <fmt/format.h>

namespace courant {

bool needs_no_quotes(std::string_view word) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/";
  return !word.empty() && word.find_first_not_of(plain) == std::string_view::npos;
}

std::string shell_word(const std::string& word) {
  if (needs_no_quotes(word)) return word;
  std::string text = "'";
  for (const char c : word) {
    if (is_control_byte(c)) {
      text += fmt::format("'$'\\x{:02x}''", static_cast<int>(c));
    } else {
      text += c == '\'' ? "'\\''" : std::string(1, c);
    }
  }
  return text + '\'';
}

std::string shell_path(const std::filesystem::path& path) {
  return shell_word(path.string().starts_with('-') ? "./" + path.string() : path.string());
}

}  // namespace courant
