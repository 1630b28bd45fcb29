#include "linear/line_solver.hpp"

#include <algorithm>
#include <optional>

#include "linear/line_joints.hpp"
#include "linear/thomas.hpp"

namespace courant {
namespace {

/// Completes lines that go on beyond the block, after each piece has been solved by itself:
/// x += below·(the spike from below) + above·(the spike from above). Wang (1981).
class Spikes {
 public:
  Spikes(const Stencil& a, int axis, const Thomas& thomas)
      : axis_(axis),
        from_below_(thomas.spike(false)),
        from_above_(thomas.spike(true)),
        below_(a.block->count(), {axis != 0, axis != 1, axis != 2}),
        above_(a.block->count(), below_.varies()),
        joints_(*a.block, axis) {}

  /// `lines` holds this block's part of them.
  void correct(Field& vector, const Box& lines) {
    const int inner = axis_ == 0 ? 1 : 0;
    const int outer = axis_ == 2 ? 1 : 2;
    if (lines.count(inner) <= 0) return;
    const Index step = std::max<Index>(1, lines_per_message / lines.count(inner));
    for (Index first = lines.begin[outer]; first < lines.end[outer]; first += step) {
      find_beyond(vector, lines.with(outer, first, std::min(first + step, lines.end[outer])));
    }
    if (!lines.is_empty()) add_spikes(vector, lines);
  }

 private:
  static constexpr Index lines_per_message = 4096;

  void find_beyond(const Field& vector, const Box& lines) {
    const auto response = [&](Index3 point, Index position) {
      point[axis_] = position;
      return Response{vector[point], from_below_[point], from_above_[point]};
    };
    const Box face = lines.with(axis_, 0, 1);
    pieces_.clear();
    for_each_point(face, [&](const Index3& line) {
      pieces_.push_back(lines.is_empty() ? LinePiece{}
                                         : LinePiece{response(line, lines.begin[axis_]),
                                                     response(line, lines.end[axis_] - 1)});
    });
    auto beyond = joints_.solve(pieces_).begin();
    for_each_point(face, [&](const Index3& line) {
      below_[line] = beyond->below;
      above_[line] = beyond->above;
      ++beyond;
    });
  }

  /// Outside the unknowns, one factor of each product is zero.
  void add_spikes(Field& vector, const Box& lines) const {
    const Index width = lines.end[0];
    for_each_row(lines, [&](Index j, Index k) {
      const Coefficient::Row from_below = from_below_.row(j, k);
      const Coefficient::Row from_above = from_above_.row(j, k);
      const Coefficient::Row below = below_.row(j, k);
      const Coefficient::Row above = above_.row(j, k);
      double* x = vector.row(j, k);
      for (Index i = 0; i < width; i += lanes) {
        store(x + i, fma(below(i), from_below(i), fma(above(i), from_above(i), load(x + i))));
      }
    });
  }

  int axis_;
  Coefficient from_below_;
  Coefficient from_above_;
  Coefficient below_;
  Coefficient above_;
  LineJoints joints_;
  std::vector<LinePiece> pieces_;
};

}  // namespace

struct LineSolver::Factors {
  Box unknowns;
  Thomas thomas;
  std::optional<Spikes> spikes;
};

LineSolver::LineSolver(const Stencil& a, int axis, double weight, const Coefficient& diagonal)
    : factors_(std::make_unique<Factors>(
          Factors{a.unknowns, Thomas(a, axis, weight, diagonal), std::nullopt})) {
  if (a.block->ranks()[axis] > 1 || a.block->grid().axes[axis].is_periodic()) {
    factors_->spikes.emplace(a, axis, factors_->thomas);
  }
}

LineSolver::LineSolver(LineSolver&&) noexcept = default;
LineSolver& LineSolver::operator=(LineSolver&&) noexcept = default;
LineSolver::~LineSolver() = default;

void LineSolver::solve(Field& vector) {
  auto& [unknowns, thomas, spikes] = *factors_;
  thomas.solve(vector, unknowns);
  if (spikes) spikes->correct(vector, unknowns);
}

bool LineSolver::is_local() const { return !factors_->spikes; }

const Thomas& LineSolver::pieces() const { return factors_->thomas; }

void LineSolver::solve_row(Field& vector, Index j, Index k) {
  auto& [unknowns, thomas, spikes] = *factors_;
  thomas.solve_row(vector, j, k);
  if (spikes) spikes->correct(vector, unknowns.with(1, j, j + 1).with(2, k, k + 1));
}

Coefficient diagonal_across(const Stencil& a, int axis) {
  std::vector<const Coefficient*> terms{&a.reaction};
  for (int other = 0; other < a.dimensions(); ++other) {
    if (other != axis) terms.insert(terms.end(), {&a.lower[other], &a.upper[other]});
  }
  Varies varies{};
  for (const Coefficient* term : terms) varies = varies | term->varies();
  Coefficient sum(a.block->count(), varies);
  for_each_point(sum.stored(), [&](const Index3& point) {
    for (const Coefficient* term : terms) sum[point] += (*term)[point];
  });
  return sum;
}

}  // namespace courant
