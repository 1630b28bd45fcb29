// Formulas at single points, for the few that are off the grid's rows.
#pragma once

#include <map>
#include <utility>

#include "base/error.hpp"
#include "formula/program.hpp"
#include "linear/coefficient.hpp"
#include "models/diffusion/terms.hpp"

namespace courant {

using Position = std::array<double, 3>;

struct Place {
  Place moved(int axis, double to) const {
    Place place = *this;
    place.position[axis] = to;
    return place;
  }

  Position position{};
  Index3 index{};  ///< global; `noise` reads it
};

/// Evaluates expressions of the coordinates, `t` and some `extra` variables.
class Probe {
 public:
  Probe(const Grid& grid, const std::vector<Expr>& outputs, const Names& extra = {});

  /// Sets one extra variable, by its position among them.
  void set(std::size_t extra, double value) { program_.set(1 + 2 * dimensions_ + extra, value); }
  /// With values for the first extra variables. Returns the first output.
  double evaluate(const Place& place, double time = 0, std::initializer_list<double> extra = {});
  double operator[](std::size_t output) const { return *program_.output(output); }

 private:
  int dimensions_;
  Program program_;
};

/// The formula `text` with `values` put in for its variables.
Expr compose(std::string_view text, const std::map<std::string, Expr>& values);
/// `expr` continued periodically, for one period beyond either end of each periodic axis.
Expr wrapped(const Expr& expr, const Grid& grid);
/// The axes along which `expr` can change: all of them if it uses the state.
Varies varies_of(const Expr& expr, const Grid& grid, const Terms& terms);
/// `box` with only its first index along each axis that does not vary.
Box reduced(Box box, const Varies& varies);
/// Whether `count` values, readable up to a whole pack, are all finite and `least` or more.
bool all_finite_from(const double* values, Index count, double least);

/// "ORIGIN is VALUE at POINT", then `advice`: a numerical failure if the formula uses the state.
Error bad_value(const Terms& terms, const Grid& grid, const Formula& formula, double value,
                const Position& position, double time, std::string_view advice = "");

/// Closes in on where `holds` turns false, from `good` to `bad`. Returns the last such pair.
template <class Holds>
std::pair<double, double> bisect(double good, double bad, Holds&& holds) {
  constexpr int halvings = 52;
  for (int n = 0; n < halvings; ++n) {
    const double middle = 0.5 * (good + bad);
    if (middle == good || middle == bad) break;
    (holds(middle) ? good : bad) = middle;
  }
  return {good, bad};
}

}  // namespace courant
