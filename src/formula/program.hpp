#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/index.hpp"
#include "formula/expr.hpp"

namespace courant {

/// Expressions compiled together, with common terms shared, for evaluation over rows of points.
///
/// A term of uniform inputs alone is computed once per row, and `run` recomputes only the terms
/// whose inputs were set since the last run: over a grid, `sin(x)` is computed for one row only.
/// A point's result depends neither on its place in the row nor on the other points.
class Program {
 public:
  struct Input {
    std::string name;
    bool is_row = false;  ///< one value per point, rather than one for the whole row
  };

  /// Every variable of `outputs` must be among `inputs`. Rows hold up to `capacity` points.
  Program(const std::vector<Expr>& outputs, const std::vector<Input>& inputs, Index capacity);
  Program(Program&&) noexcept;
  Program& operator=(Program&&) noexcept;
  ~Program();

  /// Sets a uniform input, by its position in `inputs`. The same value again costs nothing.
  void set(std::size_t input, double value);
  /// Sets a row input. The values are not copied, and must be readable up to a whole pack.
  void set_row(std::size_t input, const double* values);

  void run(Index count);
  /// A row of results, readable up to a whole pack, and valid until the next `run`.
  const double* output(std::size_t which) const;

 private:
  class Machine;
  std::unique_ptr<Machine> machine_;
};

}  // namespace courant
