#include "input/tidy.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"
#include "input/encoding.hpp"
#include "input/value.hpp"

namespace courant {
namespace {

constexpr std::u32string_view curly_quotes = U"‘’‚“”„«»";
constexpr std::u32string_view formula_signs = U"×·÷π²³";

const char* remedy_for(char32_t code) {
  if (is_among(code, curly_quotes)) return "it is a curly quote, so type a straight one (\")";
  if (is_among(code, formula_signs)) return "write a formula in quotes, as in \"2*pi\"";
  return "type it in ASCII, or put the text in quotes";
}

class Tidier {
 public:
  Tidier(std::string_view text, const std::string& name) : rest_(text), name_(name) {}

  std::string run() {
    while (!rest_.empty()) {
      if (rest_[0] == '#') {
        rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
      } else if (rest_[0] == '"' || rest_[0] == '\'') {
        copy_string();
      } else {
        copy_bare_character();
      }
    }
    return std::move(result_);
  }

 private:
  Error error(const std::string& message) const {
    return bad_input(
        fmt::format("{}:{}: {}", name_, std::ranges::count(result_, '\n') + 1, message));
  }

  Character peek() const {
    if (const auto character = first_character(rest_)) return *character;
    throw error(fmt::format(
        "the byte 0x{:02X} is not UTF-8 (is the file in Latin-1 or GBK?); save it as UTF-8",
        static_cast<unsigned char>(rest_[0])));
  }

  void copy(std::size_t bytes) {
    result_ += rest_.substr(0, bytes);
    rest_.remove_prefix(bytes);
  }

  void copy_string() {
    const char quote = rest_[0];
    const bool is_multiline = rest_.starts_with(std::string(3, quote));
    const std::string delimiter(is_multiline ? 3 : 1, quote);
    copy(delimiter.size());
    bool has_curly_quote = false;
    while (!rest_.starts_with(delimiter)) {
      if (rest_.empty() || (rest_[0] == '\n' && !is_multiline)) {
        throw error(fmt::format("the closing {} is missing{}", delimiter,
                                has_curly_quote ? "; a curly quote does not count" : ""));
      }
      if (quote == '"' && rest_[0] == '\\' && rest_.size() > 1) copy(1);
      const Character character = peek();
      has_curly_quote |= is_among(character.code, curly_quotes);
      copy(character.bytes);
    }
    // A multi-line string may end in quotes of its own.
    copy(is_multiline ? std::min({rest_.find_first_not_of(quote), rest_.size(), std::size_t{5}})
                      : 1);
  }

  void copy_bare_character() {
    const auto [code, bytes] = peek();
    if (code < 0x80) {
      track_nesting(rest_[0]);
      result_ += rest_[0];
    } else if (const auto stand_in = ascii_stand_in(code)) {
      result_ += *stand_in;
    } else {
      throw error(fmt::format("{} (U+{:04X}) cannot stand outside quotes; {}",
                              in_quotes(rest_.substr(0, bytes)), static_cast<unsigned>(code),
                              remedy_for(code)));
    }
    rest_.remove_prefix(bytes);
  }

  void track_nesting(char c) {
    if (c == '[' || c == '{') ++brackets_;
    if (c == ']' || c == '}') brackets_ = std::max(brackets_ - 1, 0);
    if (c == '.') ++dots_;
    if (c == '=' || c == ',' || c == '\n') dots_ = 0;
    if (brackets_ > deepest_nesting || dots_ >= deepest_nesting) {
      throw error(fmt::format("nested more than {} levels deep", deepest_nesting));
    }
  }

  std::string_view rest_;
  const std::string& name_;
  std::string result_;
  int brackets_ = 0;
  int dots_ = 0;
};

}  // namespace

std::string tidy_toml(std::string_view text, const std::string& name) {
  return Tidier(text, name).run();
}

}  // namespace courant
