#include "models/parabolic/precise/whole_domain.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "models/parabolic/precise/exponential.hpp"
#include "models/parabolic/vectors.hpp"

namespace courant {
namespace {

using Column = std::vector<double>;

Index point_count(const Block& block) { return Box{{0, 0, 0}, block.grid().points()}.size(); }

/// The place of a local point, or of a ghost across a periodic side, among all the grid's.
Index number_of(const Block& block, const Index3& local) {
  const Index3 points = block.grid().points();
  Index number = 0;
  for (int axis = 2; axis >= 0; --axis) {
    number = number * points[axis] + (block.global(local)[axis] + points[axis]) % points[axis];
  }
  return number;
}

/// The `values` of the points in every rank's `box`, and zero elsewhere.
template <class Values>
Column gather(const Block& block, const Box& box, const Values& values) {
  Column whole(point_count(block));
  for_each_point(box, [&](const Index3& point) { whole[number_of(block, point)] = values[point]; });
  block.communicator().reduce(whole, {});
  return whole;
}

DenseMatrix gather_matrix(const Stencil& a) {
  const Block& block = *a.block;
  DenseMatrix matrix(point_count(block), point_count(block));
  for_each_point(a.unknowns, [&](const Index3& point) {
    double* row = matrix.row(number_of(block, point));
    row[number_of(block, point)] = a.diagonal(point);
    for (int axis = 0; axis < a.dimensions(); ++axis) {
      for (const bool is_upper : {false, true}) {
        Index3 other = point;
        other[axis] += is_upper ? 1 : -1;
        if (block.touches({axis, is_upper}) && !a.unknowns.contains(other)) continue;
        row[number_of(block, other)] -= (is_upper ? a.upper : a.lower)[axis][point];
      }
    }
  });
  block.communicator().reduce(matrix.values(), {});
  return matrix;
}

/// Uses the row of `point` to take it out of all other rows.
void eliminate_point(DenseMatrix& a, Index point) {
  const double* pivot = a.row(point);
  for (Index i = 0; i < a.rows(); ++i) {
    if (i == point || a.row(i)[point] == 0) continue;
    const double factor = a.row(i)[point] / pivot[point];
    for (Index j = 0; j < a.columns(); ++j) a.row(i)[j] -= factor * pivot[j];
  }
}

/// −dt A/m, once the points without capacity, whose rows are constraints, have been eliminated.
DenseMatrix step_matrix(DenseMatrix a, const Column& capacity, double dt) {
  for (Index i = 0; i < a.rows(); ++i) {
    if (capacity[i] == 0 && a.row(i)[i] != 0) eliminate_point(a, i);
  }
  for (Index i = 0; i < a.rows(); ++i) {
    const double factor = capacity[i] == 0 ? 0 : -dt / capacity[i];
    for (Index j = 0; j < a.columns(); ++j) a.row(i)[j] *= factor;
  }
  return a;
}

/// For u_t = L u + g, with g = Σ cₖ sᵏ/k! at the fraction s of the step,
///
///     u ← u + (exp(dt L) − I) u + dt Σ φₖ₊₁(dt L) cₖ
///
/// A constant g goes into the response, which is then one column.
class WholeDomain final : public TimeScheme {
 public:
  explicit WholeDomain(SemiDiscrete& system)
      : system_(system),
        block_(system.block()),
        zero_(allocate_vectors(system)),
        slope_(allocate_vectors(system)) {}

  double advance(Vectors& u, const Step& step) override {
    const std::vector<Exponential>& exponentials = exponentials_for(step.dt, u);
    for (std::size_t field = 0; field < u.size(); ++field) {
      const Exponential& e = exponentials[field];
      const Column old = gather(block_, unknowns(field), u[field]);
      const std::vector<Column> data = data_coefficients(field, step);
      for_each_point(unknowns(field), [&](const Index3& point) {
        const Index i = number_of(block_, point);
        double change = e.increment.row_times(i, old);
        for (std::size_t k = 0; k < data.size(); ++k) {
          change += step.dt * e.responses[k].row_times(i, data[k]);
        }
        u[field][point] += change;
      });
    }
    system_.constrain(step.time + step.dt, u);
    return step.dt;
  }

 private:
  struct Kept {
    double dt;
    std::vector<Exponential> fields;
  };

  const Box& unknowns(std::size_t field) const { return system_.discretization(field).unknowns(); }

  /// g, which is the rate of a zero solution.
  Column forcing(std::size_t field, double time) {
    zero_vectors(zero_);
    system_.constrain(time, zero_);
    system_.rate(time, zero_, slope_);
    return gather(block_, unknowns(field), slope_[field]);
  }

  /// The cₖ of the parabola through g at the start, the middle and the end of the step.
  std::vector<Column> data_coefficients(std::size_t field, const Step& step) {
    if (system_.has_constant_right_side()) return {{1}};
    std::vector<Column> c;
    for (const double s : {0.0, 0.5, 1.0}) c.push_back(forcing(field, step.time + s * step.dt));
    for (std::size_t i = 0; i < c[0].size(); ++i) {
      const double middle = c[1][i] - c[0][i];
      const double end = c[2][i] - c[0][i];
      c[1][i] = 4 * middle - end;
      c[2][i] = 4 * end - 8 * middle;
    }
    return c;
  }

  Exponential make_exponential(std::size_t field, double dt, const Vectors& u) {
    const Column capacity = gather(block_, unknowns(field), system_.capacity(field, 0, u));
    DenseMatrix z = step_matrix(gather_matrix(system_.stencil(field, 0, u)), capacity, dt);
    const Index size = z.rows();
    if (!system_.has_constant_right_side()) {
      DenseMatrix identity(size, size);
      for (Index i = 0; i < size; ++i) identity.row(i)[i] = 1;
      return exponential(std::move(z), identity, 3);
    }
    const Column g = forcing(field, 0);
    DenseMatrix column(size, 1);
    for (Index i = 0; i < size; ++i) column.row(i)[0] = g[i];
    return exponential(std::move(z), column, 1);
  }

  /// The latest few are kept, since the steps before each output time recur.
  const std::vector<Exponential>& exponentials_for(double dt, const Vectors& u) {
    const auto found = std::ranges::find(kept_, dt, &Kept::dt);
    if (found != kept_.end()) {
      std::rotate(found, found + 1, kept_.end());
      return kept_.back().fields;
    }
    if (kept_.size() == kept_steps) kept_.pop_front();
    Kept made{dt, {}};
    for (std::size_t field = 0; field < u.size(); ++field) {
      made.fields.push_back(make_exponential(field, dt, u));
    }
    return kept_.emplace_back(std::move(made)).fields;
  }

  static constexpr std::size_t kept_steps = 4;

  SemiDiscrete& system_;
  const Block& block_;
  Vectors zero_;
  Vectors slope_;
  std::deque<Kept> kept_;
};

}  // namespace

std::unique_ptr<TimeScheme> make_whole_domain_scheme(SemiDiscrete& system) {
  return std::make_unique<WholeDomain>(system);
}

}  // namespace courant
