#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"

namespace courant {

struct Token {
  enum class Kind { number, name, symbol, superscript, end };

  Kind kind = Kind::end;
  std::string_view spelling;  ///< as typed
  std::string_view meaning;   ///< `*` for `×`, `^` for `**`, `&&` for `and`
  double value = 0;
  int column = 1;  ///< in characters

  bool is(std::string_view symbol) const { return kind == Kind::symbol && meaning == symbol; }
};

/// The tokens of `text`, the last of kind `end`. Throws a bad-input Error.
std::vector<Token> tokenize(std::string_view text);

/// The length of the word, of ASCII letters, digits and `_`, that `text` starts with; 0 if none.
std::size_t word_length(std::string_view text);

/// "`cause` at column N`hint`"
Error syntax_error(int column, std::string_view cause, std::string_view hint = "");

}  // namespace courant
