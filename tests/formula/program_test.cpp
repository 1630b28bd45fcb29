#include "formula/program.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <bit>
#include <cmath>
#include <numeric>
#include <random>

#include "base/error.hpp"
#include "evaluate.hpp"

namespace courant::test {
namespace {

using Row = std::vector<double>;

bool same(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

/// A few formulas in x, y and t that are built from each other.
std::vector<Expr> random_formulas(std::mt19937& random) {
  const std::vector<const char*> forms{
      "a + b",   "a - b",     "a*b",   "a/b",    "a^b",       "a^3",     "-a",          "sin(a)",
      "sqrt(a)", "min(a, b)", "a < b", "a && b", "mod(a, b)", "sign(a)", "if(a, b, 2)", "exp(a)"};
  std::vector<Expr> terms{Expr::variable("x"), Expr::variable("y"), Expr::variable("t"), 1.5};
  const auto any = [&](const auto& list) { return list[random() % list.size()]; };
  while (terms.size() < 30) {
    const Expr form = parse_formula(any(forms));
    terms.push_back(form.substitute({{"a", any(terms)}, {"b", any(terms)}}));
  }
  return {any(terms), any(terms), terms[28], terms[29]};
}

TEST(Program, PartialRunsAgreeWithFreshSinglePoints) {
  EXPECT_TRUE(rc::check([](unsigned seed) {
    std::mt19937 random(seed);
    const auto number = [&] { return static_cast<double>(random() % 41) / 10 - 2; };
    const std::vector<Expr> formulas = random_formulas(random);
    Program program(formulas, {{"x", true}, {"y", true}, {"t"}}, 21);
    std::vector rows(2, Row(24));
    double t = 0;
    for (int run = 0; run < 8; ++run) {
      for (std::size_t input = 0; input < 2; ++input) {
        if (run > 0 && random() % 2 == 0) continue;
        for (double& value : rows[input]) value = number();
        program.set_row(input, rows[input].data());
      }
      if (random() % 2 == 0) t = number();
      program.set(2, t);
      const Index count = 1 + static_cast<Index>(random() % 21);
      program.run(count);
      for (Index i = 0; i < count; ++i) {
        Program point(formulas, {{"x"}, {"y"}, {"t"}}, 1);
        point.set(0, rows[0][i]);
        point.set(1, rows[1][i]);
        point.set(2, t);
        point.run(1);
        for (std::size_t n = 0; n < formulas.size(); ++n) {
          RC_ASSERT(same(program.output(n)[i], *point.output(n)));
        }
      }
    }
  }));
}

TEST(Program, RowsHoldTheBitsOfFoldedConstants) {
  const Expr f = parse_formula("sin(x)*x^y + exp(-x^2)/sqrt(x) - max(x, y)^7 + erf(x*y)");
  EXPECT_TRUE(rc::check([&] {
    const double y = 0.5 * *rc::gen::inRange(-40, 40);
    const Row x(8, 0.001 * *rc::gen::inRange(1, 9000));
    for (const Expr& form : {f, f.substitute({{"y", y}})}) {
      Program program({form}, {{"x", true}, {"y"}}, 8);
      program.set_row(0, x.data());
      program.set(1, y);
      program.run(8);
      RC_ASSERT(std::bit_cast<Index>(program.output(0)[5]) ==
                std::bit_cast<Index>(value_at(f, x[5], y)));
    }
  }));
}

TEST(Program, RecomputesOnlyWhatWasSet) {
  Program program({parse_formula("x^2 + t")}, {{"x", true}, {"t"}}, 8);
  Row x(8, 3);
  program.set_row(0, x.data());
  program.run(8);
  x[0] = 4;
  program.set(1, 1);
  program.run(8);
  EXPECT_EQ(program.output(0)[0], 10);
  program.set_row(0, x.data());
  program.run(8);
  EXPECT_EQ(program.output(0)[0], 17);
}

TEST(Program, SharesEqualTermsAndRefusesUnknownVariables) {
  const Program program({parse_formula("sin(2*x)"), parse_formula("sin(2*x)")}, {{"x", true}}, 8);
  EXPECT_EQ(program.output(0), program.output(1));
  EXPECT_THROW(Program({parse_formula("y")}, {{"x"}}, 8), Error);
}

TEST(Program, WorkIsLinearInTheGraph) {
  Expr doubled = Expr::variable("x");
  for (int n = 0; n < 200; ++n) doubled = parse_formula("p + p").substitute({{"p", doubled}});
  EXPECT_EQ(doubled.variables(), std::set<std::string>{"x"});
  EXPECT_EQ(doubled.derivative("x").constant(), 0x1p200);
  Program program({doubled}, {{"x"}}, 1);
  program.set(0, 3);
  program.run(1);
  EXPECT_EQ(*program.output(0), 0x3p200);
}

TEST(Noise, IsUniformAndUncorrelated) {
  constexpr Index count = 40'000;
  const auto [i, j, k] = index_variables;
  Program program({parse_formula("noise()"), parse_formula("noise(0)"), parse_formula("noise(1)")},
                  {{i, true}, {j}, {k}}, count);
  Row indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  program.set_row(0, indices.data());
  program.run(count);
  const Row first(program.output(0), program.output(0) + count);
  const auto mean_product = [&](const double* other) {
    return std::inner_product(first.begin(), first.end() - 1, other, 0.0) / count;
  };
  const double four_sigma = 4 / std::sqrt(3.0 * count);
  for (const double value : first) ASSERT_TRUE(value >= -1 && value < 1);
  EXPECT_EQ(first, Row(program.output(1), program.output(1) + count));
  EXPECT_NEAR(mean_product(Row(count, 1).data()), 0, four_sigma);
  EXPECT_NEAR(mean_product(first.data()), 1.0 / 3, four_sigma);
  EXPECT_NEAR(mean_product(first.data() + 1), 0, four_sigma);
  EXPECT_NEAR(mean_product(program.output(2)), 0, four_sigma);
  for (const std::size_t axis : {1, 2}) {
    program.set(axis, 1);
    program.run(count);
    EXPECT_NEAR(mean_product(program.output(0)), 0, four_sigma);
    program.set(axis, 0);
  }
}

}  // namespace
}  // namespace courant::test
