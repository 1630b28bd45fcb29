#pragma once

#include <array>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "formula/interval.hpp"
#include "formula/operation.hpp"

namespace courant {

/// A function of one to three variables that is given by data rather than by a formula.
class DataFunction {
 public:
  using Point = std::array<double, 3>;
  /// How often to differentiate by each variable.
  using Orders = std::array<int, 3>;

  virtual ~DataFunction() = default;

  /// NaN where there are no data.
  virtual double at(const Point& point, const Orders& orders) const = 0;
  /// Holds every value of `at` in a box of points, as `Enclosure` describes.
  virtual Interval bounds(const std::array<Interval, 3>& /*box*/, const Orders& /*orders*/) const {
    return Interval::whole();
  }
  /// Whether `bounds` over the whole domain would read more than a run can wait for.
  virtual bool is_huge() const { return false; }
  /// The rising values of one variable at which the slope may change abruptly.
  virtual std::span<const double> knots(std::size_t /*variable*/) const { return {}; }
  /// Why the value at `point` is not finite.
  virtual std::string explain_gap(const Point& point) const = 0;
};

/// A `DataFunction`, or one of its derivatives, as an operation.
class Interpolant : public std::enable_shared_from_this<Interpolant> {
 public:
  static Expr of(std::shared_ptr<const DataFunction> function, std::vector<Expr> arguments,
                 const DataFunction::Orders& orders = {});

  const DataFunction& function() const { return *function_; }
  /// As `Operation::kernel`.
  void fill(const Operands& operands, double* result, Index count) const;
  Interval bounds(const std::array<Interval, 3>& box) const {
    return function_->bounds(box, orders_);
  }

 private:
  static Expr differentiate(const Chain& chain);

  std::shared_ptr<const DataFunction> function_;
  DataFunction::Orders orders_{};
  Operation operation_{};
};

/// The functions that `expr` has.
std::set<const DataFunction*> data_functions(const Expr& expr);

/// Whether `expr` needs `function` at every point, with no condition to spare it.
bool always_needs(const Expr& expr, const DataFunction& function);

/// The end of a message: a line for each datum of `expr` that is missing at `point`.
std::string explain_gaps(const Expr& expr, const std::map<std::string, Expr>& point);

}  // namespace courant
