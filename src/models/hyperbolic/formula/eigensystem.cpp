#include "models/hyperbolic/formula/eigensystem.hpp"

#include <algorithm>
#include <cmath>

#include "models/hyperbolic/formula/eigenvalues.hpp"
#include "models/hyperbolic/formula/eigenvectors.hpp"
#include "models/hyperbolic/formula/finite.hpp"

namespace courant {
namespace {

int side_of(std::size_t entries) { return static_cast<int>(std::lround(std::sqrt(entries))); }

/// The sets of indices that depend on each other, directly or not. In a suitable order they make
/// the matrix block triangular.
std::vector<std::vector<int>> diagonal_blocks(const std::vector<Expr>& matrix, int size) {
  std::vector<bool> reaches(matrix.size());
  for (std::size_t entry = 0; entry < matrix.size(); ++entry) {
    reaches[entry] = !matrix[entry].is_zero();
  }
  for (int via = 0; via < size; ++via) {  // Warshall (1962)
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) {
        if (reaches[i * size + via] && reaches[via * size + j]) reaches[i * size + j] = true;
      }
    }
  }
  std::vector<std::vector<int>> blocks;
  for (int i = 0; i < size; ++i) {
    const auto home = std::ranges::find_if(blocks, [&](const std::vector<int>& block) {
      return reaches[i * size + block[0]] && reaches[block[0] * size + i];
    });
    (home == blocks.end() ? blocks.emplace_back() : *home).push_back(i);
  }
  return blocks;
}

/// Calls `take(entry, speeds)` for each pack, with the eigenvalues of one diagonal block.
template <class Take>
void visit_block_speeds(MatrixRows matrix, int size, const std::vector<int>& block, Span span,
                        Take take) {
  const auto row = [&](int i, int j) { return matrix[block[i] * size + block[j]]; };
  const int count = static_cast<int>(block.size());
  if (count == 1) {
    for_each_pack(span, [&, a = row(0, 0)](Index n) { take(n, std::array{load(a + n)}); });
  } else if (count == 2) {
    for_each_pack(span, [&, a = row(0, 0), b = row(0, 1), c = row(1, 0), d = row(1, 1)](Index n) {
      take(n, eigenvalues_of_2(load(a + n), load(b + n), load(c + n), load(d + n)));
    });
  } else if (count == 3) {
    for_each_pack(span, [&](Index n) {
      std::array<Pack, 9> entries;
      for (int e = 0; e < 9; ++e) entries[e] = load(row(e / 3, e % 3) + n);
      take(n, eigenvalues_of_3(entries));
    });
  } else {
    PackMatrix a(count);
    for_each_pack(span, [&](Index n) {
      a.for_each([&](int i, int j) { a(i, j) = load(row(i, j) + n); });
      const PackVector speeds = eigenvalues_by_qr(a);
      take(n, std::span(speeds.data(), count));
    });
  }
}

/// Insertion sort, lane by lane. One NaN spreads to all.
void sort_speeds(Rows speeds, int size, Span span) {
  for (int next = 1; next < size; ++next) {
    for (int k = next; k > 0; --k) {
      for_each_pack(span, [below = speeds[k - 1], above = speeds[k]](Index n) {
        const Pack a = load(below + n);
        const Pack b = load(above + n);
        store(below + n, lesser(a, b));
        store(above + n, greater(a, b));
      });
    }
  }
  for (int k = 2; k < size; ++k) {
    for_each_pack(span, [below = speeds[k - 1], above = speeds[k]](Index n) {
      store(above + n, greater(load(below + n), load(above + n)));
    });
  }
}

}  // namespace

Eigensystem::Eigensystem(std::span<const double> matrix) {
  const int size = side_of(matrix.size());
  const int square = size * size;
  // One pack of each row holds the matrix, and the next three the results.
  Buffer storage(square * Rows::pitch + 4 * lanes);
  const Rows entries{storage.data()};
  for (int entry = 0; entry < square; ++entry) store(entries[entry], Pack(matrix[entry]));
  const Eigensolver solver({matrix.begin(), matrix.end()});
  solver.decompose(matrix_rows(entries, size), {0, 1}, entries.shifted(lanes),
                   entries.shifted(2 * lanes), entries.shifted(3 * lanes));
  for (int k = 0; k < size; ++k) speeds.push_back(entries[k][lanes]);
  for (int entry = 0; entry < square; ++entry) {
    right.push_back(entries[entry][2 * lanes]);
    left.push_back(entries[entry][3 * lanes]);
  }
  if (!are_all_finite(matrix)) {
    defect = "is not finite";
  } else if (std::isnan(speeds[0])) {
    defect = "has complex eigenvalues";
  } else if (std::isnan(right[0])) {
    defect = "has a repeated eigenvalue with too few eigenvectors";
  }
}

Eigensolver::Eigensolver(const std::vector<Expr>& matrix)
    : size_(side_of(matrix.size())), blocks_(diagonal_blocks(matrix, size_)) {}

bool Eigensolver::affects_speeds(int entry) const {
  return std::ranges::any_of(blocks_, [&](const std::vector<int>& block) {
    return std::ranges::count(block, entry / size_) * std::ranges::count(block, entry % size_) > 0;
  });
}

[[gnu::flatten]] void Eigensolver::find_speeds(MatrixRows matrix, Span span, Rows speeds) const {
  Rows next = speeds;
  for (const std::vector<int>& block : blocks_) {
    visit_block_speeds(matrix, size_, block, span, [next](Index n, const auto& values) {
      for (int k = 0; k < std::ssize(values); ++k) store(next[k] + n, values[k]);
    });
    next = {next[static_cast<int>(block.size())]};
  }
  sort_speeds(speeds, size_, span);
}

[[gnu::flatten]] void Eigensolver::widen_bounds(MatrixRows matrix, Span span, double* slowest,
                                                double* fastest) const {
  for (const std::vector<int>& block : blocks_) {
    visit_block_speeds(matrix, size_, block, span, [=](Index n, const auto& values) {
      Pack low = values[0];
      Pack high = values[0];
      for (std::size_t k = 1; k < values.size(); ++k) {
        low = min(low, values[k]);
        high = max(high, values[k]);
      }
      store(slowest + n, min(low, load(slowest + n)));
      store(fastest + n, greater(high, load(fastest + n)));
    });
  }
}

[[gnu::flatten]] bool Eigensolver::mark_unreal(MatrixRows matrix, Span span, double* marks) const {
  bool has_marks = false;
  for (const std::vector<int>& block : blocks_) {
    visit_block_speeds(matrix, size_, block, span, [&](Index n, const auto& values) {
      if (none(isnan(values[0]))) return;
      const Mask is_bad =
          isnan(values[0]) && first_lanes(span.end - n) && !first_lanes(span.begin - n);
      store(marks + n, select(is_bad, Pack(1), load(marks + n)));
      has_marks = has_marks || any(is_bad);
    });
  }
  return has_marks;
}

void Eigensolver::decompose(MatrixRows matrix, Span span, Rows speeds, Rows right,
                            Rows left) const {
  find_speeds(matrix, span, speeds);
  PackMatrix a(size_);
  PackMatrix columns(size_);
  PackMatrix rows(size_);
  PackVector values;
  for_each_pack(span, [&](Index n) {
    a.for_each([&](int i, int j) { a(i, j) = load(matrix[i * size_ + j] + n); });
    for (int k = 0; k < size_; ++k) values[k] = load(speeds[k] + n);
    const Mask is_complete = find_eigenvectors(a, values, columns, rows);
    a.for_each([&](int i, int j) {
      store(right[i * size_ + j] + n, nan_unless(is_complete, columns(i, j)));
      store(left[i * size_ + j] + n, nan_unless(is_complete, rows(i, j)));
    });
  });
}

std::vector<const double*> matrix_rows(Rows matrix, int size) {
  std::vector<const double*> rows(static_cast<std::size_t>(size) * size);
  for (int entry = 0; entry < size * size; ++entry) rows[entry] = matrix[entry];
  return rows;
}

void multiply(MatrixRows matrix, Rows vectors, Rows out, Span span) {
  const int size = side_of(matrix.size());
  PackVector vector;
  for_each_pack(span, [&](Index n) {
    for (int j = 0; j < size; ++j) vector[j] = load(vectors[j] + n);
    for (int i = 0; i < size; ++i) {
      Pack sum(0);
      for (int j = 0; j < size; ++j) sum += load(matrix[i * size + j] + n) * vector[j];
      store(out[i] + n, sum);
    }
  });
}

}  // namespace courant
