#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>

namespace courant {

struct ExprNode;

/// A symbolic expression: immutable and cheap to copy. Building one folds constants and drops
/// terms such as `0*x` and `1*x`. Conditions have the value 1 or 0.
class Expr {
 public:
  Expr(double value = 0);  // NOLINT(google-explicit-constructor): numbers mix with expressions.
  explicit Expr(std::shared_ptr<const ExprNode> node) : node_(std::move(node)) {}
  static Expr variable(std::string name);

  /// The value, if no variable is left in the expression.
  std::optional<double> constant() const;
  bool is_zero() const { return constant() == 0.0; }
  bool depends_on(std::string_view variable) const;
  std::set<std::string> variables() const;

  /// Conditions and steps (`sign`, `floor`, `noise`) count as locally constant.
  Expr derivative(std::string_view variable) const;
  /// Replaces all the named variables at once.
  Expr substitute(const std::map<std::string, Expr>& values) const;

  const ExprNode& node() const { return *node_; }

 private:
  std::shared_ptr<const ExprNode> node_;
};

Expr operator+(const Expr& a, const Expr& b);
Expr operator-(const Expr& a, const Expr& b);
Expr operator*(const Expr& a, const Expr& b);
Expr operator/(const Expr& a, const Expr& b);
Expr operator-(const Expr& a);
Expr pow(const Expr& base, const Expr& exponent);
Expr less(const Expr& a, const Expr& b);
/// `if(condition, then, otherwise)`
Expr choose(const Expr& condition, const Expr& then, const Expr& otherwise);

}  // namespace courant
