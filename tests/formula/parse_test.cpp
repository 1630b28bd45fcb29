#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "base/error.hpp"
#include "evaluate.hpp"

namespace courant::test {
namespace {

using std::numbers::pi;
using testing::HasSubstr;
using Values = std::initializer_list<std::pair<const char*, double>>;

/// At x = -1 and y = 2.
void expect_values(Values cases) {
  for (const auto& [text, value] : cases) {
    EXPECT_THAT(value_at(parse_formula(text), -1, 2), testing::NanSensitiveDoubleEq(value)) << text;
  }
}

std::string refusal(const std::string& text) {
  try {
    parse_formula(text);
  } catch (const Error& error) {
    EXPECT_EQ(error.status(), ExitStatus::bad_input);
    return error.what();
  }
  return "accepted";
}

std::string repeat(const std::string& text, int times) {
  std::string result;
  for (int n = 0; n < times; ++n) result += text;
  return result;
}

// clang-format off
TEST(Parse, Precedence) {
  expect_values({{"-3^2", -9}, {"2^3^2", 512}, {"2**3**2", 512}, {"2^-1", 0.5}, {"2^-1*4", 2},
                 {"1/2", 0.5}, {"1 + 2*3", 7}, {"8/4/2", 1}, {"5 - 3 - 1", 1}, {"-y^2", -4},
                 {"x^3", -1}, {"y^-2", 0.25}, {"--x", -1}, {"2*-y", -4}, {".5e1 + 1.", 6},
                 {"1 + 1 == 2", 1}, {"1 || 0 && 0", 1}, {"1 or 0 and 0", 1}, {"not 1 < 2", 0},
                 {"!0*3", 3}, {"x != y", 1}, {"y >= 2 && y <= 2", 1}, {"y > 2", 0}});
}

TEST(Parse, Functions) {
  expect_values({{"sin(pi/6)", 0.5}, {"cos(pi/3)", 0.5}, {"tan(pi/4)", 1}, {"asin(1)", pi / 2},
                 {"acos(x)", pi}, {"atan(1)", pi / 4}, {"atan2(1, x)", 0.75 * pi},
                 {"sinh(log(2))", 0.75}, {"cosh(log(2))", 1.25}, {"tanh(log(2))", 0.6},
                 {"exp(1)", std::numbers::e}, {"expm1(1e-20)", 1e-20}, {"log10(1000)", 3},
                 {"sqrt(9)", 3}, {"abs(x)", 1}, {"sign(-3)", -1}, {"sign(0)", 0}, {"sign(y)", 1},
                 {"floor(-1.5)", -2}, {"ceil(-1.5)", -1}, {"mod(x, 3)", 2}, {"mod(1, -3)", -2},
                 {"mod(6, -3)", 0}, {"min(3, x, y)", -1}, {"max(x, 0, y, 1)", 2},
                 {"pow(4, 1.5)", 8}, {"erf(1)", 0.8427007929497149},
                 {"erfc(1)", 0.15729920705028513}, {"if(x < 0, 3, 4)", 3}});
}

TEST(Parse, NanIsKeptUnlessGuarded) {
  for (const char* text : {"min(log(x), 1)", "min(1, log(x))", "max(log(x), 1)", "max(1, log(x))",
                           "sign(log(x))", "if(log(x) < 1, 1, 1)", "log(x) != 1", "!log(x)",
                           "log(x) && 0", "log(x) || 1", "1 && log(x)", "0 || log(x)"}) {
    expect_values({{text, NAN}});
  }
  expect_values({{"if(x > 0, log(x), 0)", 0}, {"x > 0 && log(x) < 1", 0},
                 {"x < 0 || log(x) < 1", 1}, {"0*log(x)", 0}, {"log(x)^0", 1}});
}

TEST(Parse, PastedCharacters) {
  expect_values({{"−y²", -4}, {"2×y³÷4", 4}, {"2·π", 2 * pi}, {"x\u00a0≤\u00a0y", 1},
                 {"x ≥ y", 0}, {"x ≠ y", 1}});
}

TEST(Parse, ErrorsNameCauseAndColumn) {
  for (const auto& [text, message] : std::initializer_list<std::pair<const char*, const char*>>{
           {" ", "is empty"}, {"1 +", "found the end at column 4"},
           {"2*(x", "unclosed \"(\" at column 3"}, {"x)", "unexpected \")\" at column 2"},
           {"1 + sqr(x)", "\"sqr\" at column 5; did you mean \"sqrt\"?"},
           {"2x", "column 2; to multiply, write \"2*x\""}, {"x(1 - x)", "\"*\" before the bracket"},
           {"x = 1", "column 3; compare with \"==\""}, {"0 < x < 1", "column 7; write a < b &&"},
           {"0,5", "with a point"}, {"sin(0,5)", "with a point"}, {"sin x", "lacks its brackets"},
           {"atan2(x)", "takes 2 arguments but has 1"}, {"max(x)", "2 or more"},
           {"noise(1, 2)", "at most 1"}, {"1e999", "out of range"}, {"x²³", "unexpected \"³\""},
           {"π×α", "\"α\" (U+03B1) at column 3"}, {"x\xe2\x88", "byte 0xe2 at column 2"}}) {
    EXPECT_THAT(refusal(text), HasSubstr(message)) << text;
  }
}
// clang-format on

TEST(Parse, VariableNames) {
  for (const char* name : {"x", "u_x", "Pi", "_a1", "order"}) EXPECT_TRUE(is_variable_name(name));
  for (const char* name : {"", "pi", "sin", "if", "not", "or", "1a", "a b", "#i", "α"}) {
    EXPECT_FALSE(is_variable_name(name)) << name;
  }
}

TEST(Parse, Limits) {
  EXPECT_EQ(refusal(repeat("(", 200) + "x" + repeat(")", 200)), "accepted");
  for (const char* opening : {"(", "-", "x^", "sin(", "not "}) {
    EXPECT_THAT(refusal(repeat(opening, 201) + "x"), HasSubstr("more than 200 levels"));
  }
  EXPECT_THAT(refusal(repeat(" ", 100'000) + "x"), HasSubstr("longer than 100000"));
  EXPECT_EQ(parse_formula("1" + repeat("+1", 20'000)).constant(), 20'001);
  EXPECT_EQ(value_at(parse_formula("x" + repeat("+x", 5000)), 1), 5001);
  EXPECT_THAT(refusal("x" + repeat("+x", 5001)), HasSubstr("more than 5000 operations"));
  const Expr deep = parse_formula("x" + repeat("+x", 3000));
  EXPECT_THROW(deep.substitute({{"x", deep}}), Error);
}

TEST(Derivative, MatchesDifferenceQuotients) {
  const std::map<std::string, Expr> inner{{"a", parse_formula("0.2 + x*y")},
                                          {"b", parse_formula("x^2 + y/9")}};
  std::vector<std::string> texts{"a + b", "a - b", "a*b", "a/b", "-a", "(-a)^3", "a^-2", "2^a"};
  texts.insert(texts.end(), {"a^2.5", "if(a < b, a, b^2)", "if(a > b, a, b^2)", "a*(a > b)"});
  for (const std::string name :
       {"sin",   "cos", "tan",   "asin", "acos", "atan", "sinh",  "cosh", "tanh", "exp",
        "expm1", "log", "log10", "sqrt", "abs",  "sign", "floor", "ceil", "erf",  "erfc"}) {
    texts.push_back(name + "(a)");
  }
  for (const std::string name : {"atan2", "mod", "min", "max", "pow"}) {
    texts.insert(texts.end(), {name + "(a, b)", name + "(b, -a)"});
  }
  constexpr double h = 1e-6;
  for (const std::string& text : texts) {
    const Expr f = parse_formula(text).substitute(inner);
    const double quotient = (value_at(f, 0.3 + h, 0.7) - value_at(f, 0.3 - h, 0.7)) / (2 * h);
    EXPECT_NEAR(value_at(f.derivative("x"), 0.3, 0.7), quotient, 1e-8 * (1 + std::abs(quotient)))
        << text;
  }
}

TEST(Derivative, DropsWhatDoesNotVary) {
  EXPECT_TRUE(parse_formula("sin(y) + noise(x) + if(x < 0, 1, y)").derivative("x").is_zero());
  EXPECT_FALSE(parse_formula("x*y + sin(y)").derivative("x").depends_on("x"));
  EXPECT_EQ(value_at(parse_formula("if(x > 0, sqrt(x), 2*x)").derivative("x"), -1), 2);
}

TEST(Substitute, ReplacesAllAtOnce) {
  const Expr swapped =
      parse_formula("x - y").substitute({{"x", Expr::variable("y")}, {"y", Expr::variable("x")}});
  EXPECT_EQ(value_at(swapped, 1, 3), 2);
}

}  // namespace
}  // namespace courant::test
