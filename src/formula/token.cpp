#include "formula/token.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "base/text.hpp"
#include "base/unicode.hpp"

namespace courant {
namespace {

using Kind = Token::Kind;

struct Sign {
  std::string_view spelling;
  std::string_view meaning = spelling;
  Kind kind = Kind::symbol;
};

/// Each comes before any that it starts with.
// clang-format off
constexpr auto signs = std::to_array<Sign>({
    {"**", "^"}, {"<="}, {">="}, {"=="}, {"!="}, {"&&"}, {"||"},
    {"+"}, {"-"}, {"*"}, {"/"}, {"^"}, {"<"}, {">"}, {"!"}, {"("}, {")"}, {","},
    {"−", "-"}, {"×", "*"}, {"·", "*"}, {"⋅", "*"}, {"÷", "/"},
    {"≤", "<="}, {"≥", ">="}, {"≠", "!="},
    {"π", "pi", Kind::name}, {"²", "2", Kind::superscript}, {"³", "3", Kind::superscript}});
// clang-format on

constexpr auto word_signs = std::to_array<Sign>({{"and", "&&"}, {"or", "||"}, {"not"}});

/// The last three are the no-break, thin and narrow no-break spaces.
constexpr auto spaces =
    std::to_array<std::string_view>({" ", "\t", "\n", "\r", "\u00a0", "\u2009", "\u202f"});

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

/// Names the character that `text` starts with, by its code too unless it is ASCII.
std::string describe_character(std::string_view text) {
  const std::optional<Character> character = first_character(text);
  if (!character) return fmt::format("byte 0x{:02x}", static_cast<unsigned char>(text.front()));
  const std::string name = "character " + in_quotes(text.substr(0, character->bytes));
  return character->bytes == 1
             ? name
             : fmt::format("{} (U+{:04X})", name, static_cast<unsigned>(character->code));
}

std::string_view hint_for(char stray) {
  if (stray == '=') return R"(; compare with "==", "<=" or ">=")";
  if (stray == '&') return R"(; write "&&" or "and")";
  if (stray == '|') return R"(; write "||" or "or", or abs(x) for a magnitude)";
  if (stray == '%') return "; write mod(a, b)";
  if (stray == '?') return "; write if(condition, a, b)";
  if (stray == '[' || stray == '{') return "; group with round brackets";
  return "";
}

Token read_number(std::string_view text, int column) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const std::string_view digits(text.data(), end);
  if (error != std::errc()) {
    throw syntax_error(column, fmt::format("the number {} is out of range", in_quotes(digits)));
  }
  return {Kind::number, digits, digits, value, column};
}

Token read_token(std::string_view text, int column) {
  if (is_digit(text[0]) || (text.size() > 1 && text[0] == '.' && is_digit(text[1]))) {
    return read_number(text, column);
  }
  if (const std::string_view word = text.substr(0, word_length(text)); !word.empty()) {
    const auto* const sign = std::ranges::find(word_signs, word, &Sign::spelling);
    if (sign == word_signs.end()) return {Kind::name, word, word, 0, column};
    return {Kind::symbol, word, sign->meaning, 0, column};
  }
  for (const auto& [spelling, meaning, kind] : signs) {
    if (!text.starts_with(spelling)) continue;
    const double value = kind == Kind::superscript ? meaning[0] - '0' : 0;
    return {kind, spelling, meaning, value, column};
  }
  throw syntax_error(column, "unexpected " + describe_character(text), hint_for(text[0]));
}

std::size_t space_length(std::string_view text) {
  for (const std::string_view space : spaces) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

}  // namespace

std::vector<Token> tokenize(std::string_view text) {
  std::vector<Token> tokens;
  int column = 1;
  while (!text.empty()) {
    std::size_t length = space_length(text);
    if (length == 0) length = tokens.emplace_back(read_token(text, column)).spelling.size();
    column += static_cast<int>(std::ranges::count_if(text.substr(0, length), starts_character));
    text.remove_prefix(length);
  }
  tokens.emplace_back().column = column;
  return tokens;
}

std::size_t word_length(std::string_view text) {
  if (text.empty() || !is_letter(text[0])) return 0;
  const auto is_inside = [](char c) { return is_letter(c) || is_digit(c); };
  return std::ranges::find_if_not(text, is_inside) - text.begin();
}

Error syntax_error(int column, std::string_view cause, std::string_view hint) {
  return bad_input(fmt::format("{} at column {}{}", cause, column, hint));
}

}  // namespace courant
