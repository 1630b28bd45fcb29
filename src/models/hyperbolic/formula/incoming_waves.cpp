#include "models/hyperbolic/formula/incoming_waves.hpp"

#include <algorithm>

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/state_formulas.hpp"

namespace courant {
namespace {

std::vector<Formula> matrix_of_state(const LawFormulas& law, const std::vector<Expr>& matrix) {
  std::vector<Formula> entries;
  for (const Expr& entry : substitute(matrix, law.fields, law.primitive)) {
    entries.push_back({entry, ""});
  }
  return entries;
}

}  // namespace

IncomingWaves::IncomingWaves(const LawFormulas& law, const std::vector<Expr>& matrix, Side side,
                             Lattice lattice)
    : size_(static_cast<int>(law.fields.size())),
      inward_(side.is_upper ? -1 : 1),
      matrix_(matrix_of_state(law, matrix), std::move(lattice), state_inputs(law)),
      solver_(matrix),
      mean_(size_, std::vector<double>(matrix_.lattice().box.count(0) + lanes)),
      scratch_(Rows::pitch * 2 * size_ * (size_ + 1)) {}

void IncomingWaves::filter(const States& nearest, States& data, Index j, Index k) {
  const Index count = matrix_.lattice().box.count(0);
  for (int c = 0; c < size_; ++c) {
    for (Index i = 0; i < count; ++i) mean_[c][i] = 0.5 * (nearest[c][i] + data[c][i]);
    matrix_.set_row(c, mean_[c].data());
  }
  matrix_.evaluate(j, k);
  for (Index first = 0; first < count; first += Rows::capacity) {
    filter_part(nearest, data, first, {0, std::min(Rows::capacity, count - first)});
  }
}

void IncomingWaves::filter_part(const States& nearest, States& data, Index first, Span span) {
  const Rows speeds{scratch_.data()};
  const Rows waves{speeds[size_]};
  const Rows right{waves[size_]};
  const Rows left{right[size_ * size_]};
  std::vector<const double*> matrix(mean_.size() * mean_.size());
  for (std::size_t n = 0; n < matrix.size(); ++n) matrix[n] = matrix_.values(n) + first;
  solver_.decompose(matrix, span, speeds, right, left);
  for (int c = 0; c < size_; ++c) {
    for (Index i = 0; i < span.end; ++i) waves[c][i] = data[c][first + i] - nearest[c][first + i];
  }
  multiply(matrix_rows(left, size_), waves, waves, span);
  for (int wave = 0; wave < size_; ++wave) {
    for (Index i = 0; i < span.end; ++i) waves[wave][i] *= inward_ * speeds[wave][i] > 0 ? 1 : 0;
  }
  multiply(matrix_rows(right, size_), waves, waves, span);
  for (int c = 0; c < size_; ++c) {
    for (Index i = 0; i < span.end; ++i) {
      if (std::isfinite(waves[c][i])) data[c][first + i] = nearest[c][first + i] + waves[c][i];
    }
  }
}

}  // namespace courant
