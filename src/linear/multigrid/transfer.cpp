#include "linear/multigrid/transfer.hpp"

#include <algorithm>

#include "linear/stencil_row.hpp"

namespace courant {
namespace {

std::array<Links, 3> links_of(const Stencil& fine, const Stencil& coarse, MakeLinks make_links) {
  return {make_links(fine, coarse, 0), make_links(fine, coarse, 1), make_links(fine, coarse, 2)};
}

/// Room for a row with its ghosts, and for what a `RowMap` reads beyond them.
Buffer row_buffer(const Stencil& level) { return Buffer(level.layout.count[0] + 4 * line_doubles); }

/// The links along x as entries from coarse points, which count from the ghost, to fine ones.
std::vector<RowMap::Entry> row_entries(const Links& links) {
  std::vector<RowMap::Entry> entries;
  for (Index i = 0; i < std::ssize(links); ++i) {
    entries.push_back({links[i].below + 1, i, links[i].first});
    entries.push_back({links[i].below + 2, i, links[i].second});
  }
  return entries;
}

std::vector<RowMap::Entry> transposed(std::vector<RowMap::Entry> entries, double factor) {
  for (RowMap::Entry& entry : entries) entry = {entry.to, entry.from, factor * entry.weight};
  return entries;
}

/// Whether a coarse row or plane is in memory, as a ghost at least.
bool exists(const Stencil& level, int axis, Index i) {
  return i >= -level.layout.ghost[axis] && i < level.layout.count[axis] + level.layout.ghost[axis];
}

}  // namespace

Interpolation::Interpolation(const Stencil& fine, const Stencil& coarse, MakeLinks make_links)
    : fine_(fine),
      coarse_(coarse),
      links_(links_of(fine, coarse, make_links)),
      along_x_(fine.layout.count[0], row_entries(links_[0])),
      coarse_row_(row_buffer(coarse)),
      rows_{row_buffer(fine), row_buffer(fine)} {}

void Interpolation::interpolate_row(const Field& coarse, Index j, const Link& along_z,
                                    double* row) {
  if (!exists(coarse_, 1, j)) return;  // it has no weight
  const double* first = coarse.row(j, along_z.below);
  const double* second = along_z.second != 0 ? coarse.row(j, along_z.below + 1) : first;
  double* mixed = coarse_row_.data() + 1;
  for (Index i = -1, end = coarse_.layout.count[0]; i <= end; i += lanes) {
    store(mixed + i, along_z.first * load(first + i) + along_z.second * load(second + i));
  }
  along_x_.apply(coarse_row_.data(), row);
}

void Interpolation::add(const Field& coarse, Field& fine) {
  const FilledGhosts ghosts(*coarse_.block, coarse, true);
  const Box& box = fine_.unknowns;
  for (Index k = box.begin[2]; k < box.end[2]; ++k) {
    Index held = -3;  // the first of the coarse rows in `rows_`
    for (Index j = box.begin[1]; j < box.end[1]; ++j) {
      const Link link = links_[1][j];
      for (held = std::max(held, link.below - 2); held < link.below; ++held) {
        std::swap(rows_[0], rows_[1]);
        interpolate_row(coarse, held + 2, links_[2][k], rows_[1].data());
      }
      const double* first = rows_[0].data();
      const double* second = rows_[1].data();
      double* to = fine.row(j, k);
      const Index ahead = 2 * fine_.layout.stride[1];
      for (Index i = 0, end = box.end[0]; i < end; i += lanes) {
        prefetch(to + i + ahead);
        store(to + i, mul_add(Pack(link.first), load(first + i),
                              mul_add(Pack(link.second), load(second + i), load(to + i))));
      }
    }
  }
}

Restriction::Restriction(const Stencil& fine, const Stencil& coarse, MakeLinks make_links,
                         double factor)
    : fine_(fine),
      coarse_(coarse),
      links_(links_of(fine, coarse, make_links)),
      along_x_(coarse.layout.count[0] + 2, transposed(row_entries(links_[0]), factor)),
      coarse_row_(row_buffer(coarse)),
      rows_{row_buffer(fine), row_buffer(fine)},
      halo_(*coarse.block) {}

[[gnu::noinline]] void Restriction::flush(Index j, const Link& along_z, Field& coarse) {
  along_x_.apply(rows_[0].data(), coarse_row_.data());
  const auto hand_out = [&](Index k, double weight) {
    if (weight == 0 || !exists(coarse_, 1, j)) return;
    double* to = coarse.row(j, k) - 1;
    const double* from = coarse_row_.data();
    for (Index i = 0, end = coarse_.layout.count[0] + 2; i < end; i += lanes) {
      store(to + i, mul_add(Pack(weight), load(from + i), load(to + i)));
    }
  };
  hand_out(along_z.below, along_z.first);
  hand_out(along_z.below + 1, along_z.second);
  std::fill_n(rows_[0].data(), rows_[0].size(), 0);
  std::swap(rows_[0], rows_[1]);
}

template <class MakeValues>
[[gnu::flatten]] double Restriction::collect(Field& coarse, MakeValues&& make_values) {
  coarse.fill(0);
  Pack squares(0);
  const Box& box = fine_.unknowns;
  const PackRange packs(box.begin[0], box.end[0]);
  for (Index k = box.begin[2]; k < box.end[2] && !box.is_empty(); ++k) {
    Index held = links_[1][box.begin[1]].below;  // the coarse row that the first of `rows_` is for
    for (Index j = box.begin[1]; j < box.end[1]; ++j) {
      const Link link = links_[1][j];
      while (held < link.below) flush(held++, links_[2][k], coarse);
      const auto values = make_values(j, k);
      double* first = rows_[0].data();
      double* second = rows_[1].data();
      Pack row_squares(0);
      packs.for_each([&](Index i, const Mask& is_unknown) {
        const Pack value = select(is_unknown, values(i), Pack(0));
        row_squares = mul_add(value, value, row_squares);
        store(first + i, mul_add(Pack(link.first), value, load(first + i)));
        store(second + i, mul_add(Pack(link.second), value, load(second + i)));
      });
      squares += row_squares;
    }
    flush(held, links_[2][k], coarse);
    flush(held + 1, links_[2][k], coarse);
  }
  halo_.accumulate(coarse);
  return lane_sum(squares);
}

void Restriction::apply(const Field& fine, Field& coarse) {
  collect(coarse, [&](Index j, Index k) {
    return [row = fine.row(j, k)](Index i) { return load(row + i); };
  });
}

double Restriction::apply_to_residual(const Field& b, const Field& x, Field& coarse) {
  const FilledGhosts ghosts(*fine_.block, x);
  double squares = 0;
  with_rows(fine_, [&](auto make_row) {
    squares = collect(coarse, [&](Index j, Index k) {
      return [row = make_row(x, j, k), right = b.row(j, k),
              ahead = 2 * fine_.layout.stride[1]](Index i) {
        row.prefetch_ahead(i);
        prefetch(right + i + ahead);
        return load(right + i) - row.product(i);
      };
    });
  });
  return squares;
}

}  // namespace courant
