#include "formula/parse.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <utility>

#include "base/text.hpp"
#include "formula/node.hpp"
#include "formula/token.hpp"

namespace courant {
namespace {

using Kind = Token::Kind;

constexpr std::size_t longest_formula = 100'000;
constexpr int deepest_nesting = 200;
constexpr std::string_view decimal_hint = "; decimals are written with a point, as in 0.5";

/// How tightly operators bind, loosest first.
enum Binding { none, disjunction, conjunction, comparison, sum, product, prefix };

Binding binding_of(const Token& token) {
  if (token.is("||")) return disjunction;
  if (token.is("&&")) return conjunction;
  if (token.is("+") || token.is("-")) return sum;
  if (token.is("*") || token.is("/")) return product;
  for (const std::string_view symbol : {"<", "<=", ">", ">=", "==", "!="}) {
    if (token.is(symbol)) return comparison;
  }
  return none;
}

/// Whether `name` is a function's. Without brackets, `delta` is free to be a variable.
bool is_reserved(std::string_view name) {
  return name != "delta" && find_operation(name) != nullptr;
}

Names function_names() {
  Names names;
  for (const Operation& operation : operations()) {
    if (word_length(operation.name) > 0) names.emplace_back(operation.name);
  }
  return names;
}

/// `call`, with the column of `token` in its error.
Expr call_at(const Token& token, std::string_view name, std::vector<Expr> arguments) {
  try {
    return call(name, std::move(arguments));
  } catch (const Error& error) {
    throw syntax_error(token.column, error.what());
  }
}

/// Precedence climbing over the tokens of one formula.
class Parser {
 public:
  explicit Parser(std::string_view text) : tokens_(tokenize(text)) {}

  Expr formula() {
    if (peek().kind == Kind::end) throw bad_input("the formula is empty");
    Expr result = expression(disjunction);
    if (peek().kind != Kind::end) throw stray_token();
    return result;
  }

 private:
  const Token& peek() const { return tokens_[next_]; }
  const Token& take() { return tokens_[next_++]; }

  bool accept(std::string_view symbol) {
    if (!peek().is(symbol)) return false;
    ++next_;
    return true;
  }

  /// Operands joined by operators that bind at least as tightly as `loosest`.
  Expr expression(int loosest) {
    if (nesting_++ > deepest_nesting) {
      throw syntax_error(peek().column,
                         fmt::format("the formula nests more than {} levels", deepest_nesting));
    }
    Expr left = prefixed();
    while (binding_of(peek()) >= loosest) {
      const Token& symbol = take();
      const Binding binding = binding_of(symbol);
      left = call_at(symbol, symbol.meaning, {left, expression(binding + 1)});
      if (binding == comparison && binding_of(peek()) == comparison) {
        throw syntax_error(peek().column, "a chained comparison", "; write a < b && b < c");
      }
    }
    --nesting_;
    return left;
  }

  /// `!` binds tightly, as in C; `not` takes in a whole comparison, as in Python.
  Expr prefixed() {
    const Token& token = peek();
    if (accept("+")) return expression(prefix);
    if (accept("-")) return call_at(token, "(negate)", {expression(prefix)});
    if (accept("!")) return call_at(token, "!", {expression(prefix)});
    if (accept("not")) return call_at(token, "!", {expression(comparison)});
    return power();
  }

  Expr power() {
    Expr base = operand();
    const Token& token = peek();
    if (token.kind == Kind::superscript) return call_at(token, "pow", {base, take().value});
    return accept("^") ? call_at(token, "pow", {base, expression(prefix)}) : base;
  }

  Expr operand() {
    const Token& token = take();
    if (token.kind == Kind::number) return token.value;
    if (token.kind == Kind::name) return named(token);
    if (!token.is("(")) {
      const bool ended = token.kind == Kind::end;
      throw syntax_error(token.column, "expected a value but found " +
                                           (ended ? "the end" : in_quotes(token.spelling)));
    }
    Expr inside = expression(disjunction);
    close(token);
    return inside;
  }

  void close(const Token& bracket) {
    if (accept(")")) return;
    throw peek().kind == Kind::end ? syntax_error(bracket.column, R"(unclosed "(")")
                                   : stray_token();
  }

  Expr named(const Token& name) {
    if (name.meaning == "pi") return std::numbers::pi;
    if (is_reserved(name.meaning) || (name.meaning == "delta" && peek().is("("))) {
      return function(name);
    }
    if (!peek().is("(")) return Expr::variable(std::string(name.meaning));
    const Names functions = function_names();
    const std::string hint = suggestion(name.meaning, functions);
    throw syntax_error(
        name.column, "unknown function " + in_quotes(name.spelling),
        nearest_word(name.meaning, functions) ? hint : hint + R"(, or a "*" before the bracket)");
  }

  std::vector<Expr> argument_list(const Token& name) {
    const Token& bracket = peek();
    if (!accept("(")) {
      throw syntax_error(
          name.column, fmt::format("the function {} lacks its brackets", in_quotes(name.spelling)));
    }
    std::vector<Expr> arguments;
    if (accept(")")) return arguments;
    do {
      arguments.push_back(expression(disjunction));
    } while (accept(","));
    close(bracket);
    return arguments;
  }

  Expr function(const Token& name) {
    const std::size_t first = next_;
    std::vector<Expr> arguments = argument_list(name);
    const std::size_t count = arguments.size();
    const auto wrong_count = [&](std::string_view wanted) {
      return syntax_error(
          name.column,
          fmt::format("{} takes {} but has {}", in_quotes(name.spelling), wanted, count),
          has_decimal_comma(first, next_) ? decimal_hint : "");
    };
    if (name.meaning == "min" || name.meaning == "max") {
      if (count < 2) throw wrong_count("2 or more arguments");
      Expr result = arguments[0];
      for (std::size_t n = 1; n < count; ++n) {
        result = call_at(name, name.meaning, {result, arguments[n]});
      }
      return result;
    }
    if (name.meaning == "noise") {
      if (count > 1) throw wrong_count("at most 1 argument");
      arguments.resize(1);
      for (const char* index : index_variables) arguments.push_back(Expr::variable(index));
    }
    const std::size_t arity = find_operation(name.meaning)->arity;
    if (arguments.size() != arity) {
      throw wrong_count(fmt::format("{} argument{}", arity, arity == 1 ? "" : "s"));
    }
    if (name.meaning == "delta" && arguments[0].constant()) {
      throw syntax_error(name.column, "delta of a constant", "; write it as in delta(x - 0.5)");
    }
    return call_at(name, name.meaning, std::move(arguments));
  }

  /// Whether one of these tokens is a comma between two numbers, with no space after it.
  bool has_decimal_comma(std::size_t first, std::size_t last) const {
    for (std::size_t n = first; n < last; ++n) {
      if (tokens_[n].is(",") && tokens_[n - 1].kind == Kind::number &&
          tokens_[n + 1].kind == Kind::number && tokens_[n + 1].column == tokens_[n].column + 1) {
        return true;
      }
    }
    return false;
  }

  /// The error for a token that cannot follow a whole value.
  Error stray_token() const {
    const Token& token = peek();
    const std::string spelling = in_quotes(token.spelling);
    if (token.kind == Kind::number || token.kind == Kind::name || token.is("(")) {
      const std::string mended = fmt::format("{}*{}", tokens_[next_ - 1].spelling, token.spelling);
      return syntax_error(token.column, "an operator is missing before " + spelling,
                          "; to multiply, write " + in_quotes(mended));
    }
    return syntax_error(token.column, "unexpected " + spelling,
                        has_decimal_comma(next_, next_ + 1) ? decimal_hint : "");
  }

  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  int nesting_ = 0;
};

}  // namespace

Expr parse_formula(std::string_view text) {
  if (text.size() > longest_formula) {
    throw bad_input(fmt::format("the formula is longer than {} bytes", longest_formula));
  }
  return Parser(text).formula();
}

bool is_variable_name(std::string_view name) {
  return !name.empty() && word_length(name) == name.size() && name != "pi" &&
         tokenize(name).front().kind == Kind::name && !is_reserved(name);
}

}  // namespace courant
