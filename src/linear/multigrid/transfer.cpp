#include "linear/multigrid/transfer.hpp"

#include <algorithm>

#include "linear/stencil_row.hpp"

namespace courant {
namespace {

std::array<Links, 3> links_of(const Stencil& fine, const Stencil& coarse, MakeLinks make_links) {
  return {make_links(fine, coarse, 0), make_links(fine, coarse, 1), make_links(fine, coarse, 2)};
}

/// Room for a row with its ghosts, in whole packs.
Buffer row_buffer(const Stencil& level) { return Buffer(level.layout.count[0] + 3 * line_doubles); }

/// Whether a coarse row or plane is in memory, as a ghost at least.
bool exists(const Stencil& level, int axis, Index i) {
  return i >= -level.layout.ghost[axis] && i < level.layout.count[axis] + level.layout.ghost[axis];
}

}  // namespace

Interpolation::Interpolation(const Stencil& fine, const Stencil& coarse, MakeLinks make_links)
    : fine_(fine),
      coarse_(coarse),
      links_(links_of(fine, coarse, make_links)),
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
  for (const Link& link : links_[0]) {
    *row++ = link.first * mixed[link.below] + link.second * mixed[link.below + 1];
  }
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
      windows_(coarse.layout.count[0] + 2),
      coarse_row_(row_buffer(coarse)),
      rows_{row_buffer(fine), row_buffer(fine)},
      halo_(*coarse.block) {
  const auto add_tap = [&](Index from, Index to, double weight) {
    if (weight == 0) return;
    Window& window = windows_[to + 1];
    if (window.count == 0) window.first = from;
    window.count = from - window.first + 1;
    window.weights.at(from - window.first) = factor * weight;
  };
  for (Index i = 0; i < std::ssize(links_[0]); ++i) {
    add_tap(i, links_[0][i].below, links_[0][i].first);
    add_tap(i, links_[0][i].below + 1, links_[0][i].second);
  }
}

[[gnu::noinline]] void Restriction::flush(Index j, const Link& along_z, Field& coarse) {
  const double* row = rows_[0].data();
  double* sum = coarse_row_.data();
  for (const Window& window : windows_) {
    const double* from = row + window.first;
    const auto& w = window.weights;
    *sum = (w[0] * from[0] + w[1] * from[1]) + (w[2] * from[2] + w[3] * from[3]);
    if (window.count > 4) [[unlikely]]
      *sum += w[4] * from[4] + w[5] * from[5];
    ++sum;
  }
  const auto hand_out = [&](Index k, double weight) {
    if (weight == 0 || !exists(coarse_, 1, j)) return;
    double* to = coarse.row(j, k) - 1;
    const double* from = coarse_row_.data();
    for (Index i = 0, end = std::ssize(windows_); i < end; i += lanes) {
      store(to + i, mul_add(Pack(weight), load(from + i), load(to + i)));
    }
  };
  hand_out(along_z.below, along_z.first);
  hand_out(along_z.below + 1, along_z.second);
  std::fill_n(rows_[0].data(), rows_[0].size(), 0);
  std::swap(rows_[0], rows_[1]);
}

template <class MakeValues>
[[gnu::flatten]] void Restriction::collect(Field& coarse, MakeValues&& make_values) {
  coarse.fill(0);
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
      packs.for_each([&](Index i, const Mask& is_unknown) {
        const Pack value = select(is_unknown, values(i), Pack(0));
        store(first + i, mul_add(Pack(link.first), value, load(first + i)));
        store(second + i, mul_add(Pack(link.second), value, load(second + i)));
      });
    }
    flush(held, links_[2][k], coarse);
    flush(held + 1, links_[2][k], coarse);
  }
  halo_.accumulate(coarse);
}

void Restriction::apply(const Field& fine, Field& coarse) {
  collect(coarse, [&](Index j, Index k) {
    return [row = fine.row(j, k)](Index i) { return load(row + i); };
  });
}

void Restriction::apply_to_residual(const Field& b, const Field& x, Field& coarse) {
  const FilledGhosts ghosts(*fine_.block, x);
  with_rows(fine_, [&](auto make_row) {
    collect(coarse, [&](Index j, Index k) {
      return [row = make_row(x, j, k), right = b.row(j, k),
              ahead = 2 * fine_.layout.stride[1]](Index i) {
        row.prefetch_ahead(i);
        prefetch(right + i + ahead);
        return load(right + i) - row.product(i);
      };
    });
  });
}

}  // namespace courant
