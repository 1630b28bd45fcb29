#include "models/hyperbolic/formula/system_waves.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/formula/pack_matrix.hpp"
#include "models/hyperbolic/formula/system_formulas.hpp"

namespace courant {
namespace {

bool has_linear_flux(const Grid& grid, const WrittenLaw& law) {
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    for (const Expr& entry : law.jacobian(axis)) {
      if (uses_any(entry, law.fields)) return false;
    }
  }
  return true;
}

/// Whole rows of the speeds and vectors of `matrix`; none unless it is constant.
Buffer constant_waves(const std::vector<Expr>& matrix) {
  std::vector<double> entries;
  for (const Expr& entry : matrix) {
    const std::optional<double> value = entry.constant();
    if (!value) return {};
    entries.push_back(*value);
  }
  const Eigensystem waves(entries);
  const std::vector<double> values = joined(joined(waves.speeds, waves.right), waves.left);
  Buffer rows(std::ssize(values) * Rows::pitch);
  for (Index row = 0; row < std::ssize(values); ++row) {
    std::fill_n(&rows[row * Rows::pitch], Rows::pitch, values[row]);
  }
  return rows;
}

void copy_packs(const double* from, double* to, Span span) {
  for_each_pack(span, [=](Index n) { store(to + n, load(from + n)); });
}

Span from_first_pack(Span span) { return {span.begin % lanes, span.end - first_pack(span)}; }

}  // namespace

SystemWaves::SystemWaves(const Grid& grid, const WrittenLaw& law)
    : size_(static_cast<int>(law.fields.size())),
      is_linear_(has_linear_flux(grid, law)),
      axes_(prepare_axes(grid, law)),
      blocks_(grid, law.fields,
              [&](int axis) {
                const std::vector<Expr> jacobian = law.jacobian(axis);
                std::vector<Expr> entries;
                for (const int entry : axes_[axis].speed_entries) {
                  entries.push_back(jacobian[entry]);
                }
                return entries;
              }),
      jacobian_(grid, law.fields, [&](int axis) { return law.jacobian(axis); }),
      mean_jacobian_(grid, joined(law.fields, second_names(law.fields)),
                     [&](int axis) { return mean_jacobian(law, axis); }),
      roe_matrix_(
          grid, joined(law.fields, second_names(law.fields)),
          [&](int axis) { return is_linear_ ? std::vector<Expr>{} : roe_matrix(law, axis); }),
      entries_(law.fields.size() * law.fields.size()),
      matrices_((2 * size_ * size_ + 1) * Rows::pitch) {}

std::vector<SystemWaves::Along> SystemWaves::prepare_axes(const Grid& grid, const WrittenLaw& law) {
  std::vector<Along> axes;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const std::vector<Expr> jacobian = law.jacobian(axis);
    Along along{Eigensolver(jacobian), {}, constant_waves(jacobian)};
    for (int entry = 0; entry < std::ssize(jacobian); ++entry) {
      if (along.solver.affects_speeds(entry)) along.speed_entries.push_back(entry);
    }
    axes.push_back(std::move(along));
  }
  return axes;
}

WaveRows SystemWaves::rows(int axis, const WaveRows& space) const {
  if (!is_constant(axis)) return space;
  const Rows constant{axes_[axis].constant.data()};
  return WaveRows::in(constant, {constant[size_]}, size_);
}

MatrixRows SystemWaves::evaluate_blocks(const Pencil& pencil, Rows states, Span span,
                                        At place) const {
  const auto values = blocks_.evaluate(pencil, {states}, span, place);
  const std::vector<int>& entries = axes_[pencil.axis].speed_entries;
  for (std::size_t n = 0; n < entries.size(); ++n) entries_[entries[n]] = values[n].data;
  return entries_;
}

void SystemWaves::find_speeds(const Pencil& pencil, Rows states, Span span, At place,
                              Rows speeds) const {
  if (is_constant(pencil.axis)) {
    const Rows known = rows(pencil.axis, {}).speeds;
    for (int k = 0; k < size_; ++k) copy_packs(known[k], speeds[k], span);
    return;
  }
  axes_[pencil.axis].solver.find_speeds(evaluate_blocks(pencil, states, span, place),
                                        from_first_pack(span), speeds.shifted(first_pack(span)));
}

bool SystemWaves::mark_unreal(const Pencil& pencil, Rows states, Span cells, double* marks) const {
  return axes_[pencil.axis].solver.mark_unreal(evaluate_blocks(pencil, states, cells, At::cells),
                                               from_first_pack(cells), marks + first_pack(cells));
}

void SystemWaves::bound_speeds(const Pencil& pencil, Span faces, double* slowest,
                               double* fastest) const {
  if (is_constant(pencil.axis)) {
    const Rows known = rows(pencil.axis, {}).speeds;
    copy_packs(known[0], slowest, faces);
    copy_packs(known[size_ - 1], fastest, faces);
    return;
  }
  const Span cells = pencil.beside(faces);
  for_each_pack(cells, [=](Index n) {
    store(slowest + n, Pack(infinity));
    store(fastest + n, Pack(-infinity));
  });
  const Index first = first_pack(cells);
  axes_[pencil.axis].solver.widen_bounds(evaluate_blocks(pencil, pencil.state, cells, At::cells),
                                         from_first_pack(cells), slowest + first, fastest + first);
  for_each_pack(faces, [=, stride = pencil.stride](Index n) {
    store(slowest + n, min(load(slowest + n), load(slowest + n + stride)));
    store(fastest + n, greater(load(fastest + n), load(fastest + n + stride)));
  });
}

WaveRows SystemWaves::decompose_cells(const Pencil& pencil, Span cells,
                                      const WaveRows& space) const {
  if (is_constant(pencil.axis)) return rows(pencil.axis, space);
  const Rows matrix{matrices_.data()};
  jacobian_.evaluate(pencil, {pencil.state}, matrix, cells, At::cells);
  axes_[pencil.axis].solver.decompose(matrix_rows(matrix, size_), cells, space.speeds, space.right,
                                      space.left);
  return space;
}

std::vector<Index> SystemWaves::find_defects(const Pencil& pencil, const WaveRows& space) const {
  const auto [begin, end] = pencil.cells();
  // Distinct speeds always have a full set of vectors.
  const Rows matrix{matrices_.data()};
  double* is_distinct = matrix[size_ * size_];
  jacobian_.evaluate(pencil, {pencil.state}, matrix, pencil.cells(), At::cells);
  std::fill(is_distinct + begin, is_distinct + end, 1);
  require_distinct(axes_[pencil.axis].solver, matrix, pencil.cells(), space.speeds, is_distinct);
  if (std::find(is_distinct + begin, is_distinct + end, 0) == is_distinct + end) return {};

  const double* vector = decompose_cells(pencil, pencil.cells(), space).right[0];
  std::vector<Index> entries;
  for (Index n = begin; n < end; ++n) {
    if (std::isnan(vector[n]) && pencil.owns(n)) entries.push_back(n);
  }
  return entries;
}

/// Averaging splits a repeated speed, perhaps into a complex pair, and leaves its vectors to
/// chance. There, and where Roe's matrix is not hyperbolic, the mean state's Jacobian stands in.
WaveRows SystemWaves::decompose_jumps(const Pencil& pencil, Rows left, Rows right, Span faces,
                                      const WaveRows& space) const {
  if (is_constant(pencil.axis)) return rows(pencil.axis, space);
  const Eigensolver& solver = axes_[pencil.axis].solver;
  const int square = size_ * size_;
  const Rows matrix{matrices_.data()};
  mean_jacobian_.evaluate(pencil, {left, right}, matrix, faces, At::faces);
  if (!is_linear_) {
    const Rows roe{matrix[square]};
    double* takes_roe = roe[square];
    roe_matrix_.evaluate(pencil, {left, right}, roe, faces, At::faces);
    for_each_pack(faces, [=](Index n) { store(takes_roe + n, Pack(1)); });
    require_distinct(solver, matrix, faces, space.speeds, takes_roe);
    require_distinct(solver, roe, faces, space.speeds, takes_roe);
    for (int entry = 0; entry < square; ++entry) {
      for_each_pack(faces, [=](Index n) {
        store(matrix[entry] + n,
              select(load(takes_roe + n) > Pack(0), load(roe[entry] + n), load(matrix[entry] + n)));
      });
    }
  }
  solver.decompose(matrix_rows(matrix, size_), faces, space.speeds, space.right, space.left);
  return space;
}

void SystemWaves::require_distinct(const Eigensolver& solver, Rows matrix, Span span, Rows speeds,
                                   double* keeps) const {
  solver.find_speeds(matrix_rows(matrix, size_), span, speeds);
  for_each_pack(span, [&](Index n) {
    const Pack least_gap =
        speed_resolution * max(-load(speeds[0] + n), load(speeds[size_ - 1] + n));
    Mask is_distinct(true);
    for (int k = 1; k < size_; ++k) {
      is_distinct = is_distinct && load(speeds[k] + n) - load(speeds[k - 1] + n) > least_gap;
    }
    store(keeps + n, select(is_distinct, load(keeps + n), Pack(0)));
  });
}

std::vector<double> SystemWaves::jacobian_at(const Pencil& pencil, Index entry) const {
  const auto values = jacobian_.evaluate(pencil, {pencil.state}, {entry, entry + 1}, At::cells);
  std::vector<double> matrix(entries_.size());
  for (std::size_t n = 0; n < matrix.size(); ++n) matrix[n] = values[n].at(entry);
  return matrix;
}

}  // namespace courant
