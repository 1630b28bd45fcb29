#include "models/hyperbolic/transport/differences.hpp"

#include <memory>

#include "models/hyperbolic/formula/system_waves.hpp"
#include "models/hyperbolic/schemes/faces.hpp"
#include "models/hyperbolic/schemes/weno.hpp"
#include "models/hyperbolic/transport/transport_input.hpp"

namespace courant {
namespace {

/// The values at the two faces of a cell.
struct CellEnds {
  Pack lower;
  Pack upper;
};

/// a(u₊ − u₋) for one field. `ends(n, share)` gives the faces of the cells at entry `n`, where
/// `share` is ½(1 − |ν|): how much of a slope lies between a cell and what crosses its face.
template <class Ends>
void difference_upwind_faces(const Law& law, const Pencil& pencil, Span cells, Ends&& ends) {
  const Index stride = pencil.stride;
  const Span wider = pencil.widened(cells, 1);
  law.wave_speeds(pencil, pencil.state, pencil.speeds, wider, At::cells);
  const double* speeds = pencil.speeds[0];
  const double* ratio = pencil.ratio;
  double* lower = pencil.spare[0][0];
  double* upper = pencil.spare[1][0];
  for_each_pack(wider, [=](Index n) {
    const CellEnds faces = ends(n, 0.5 - 0.5 * abs(load(speeds + n)) * load(ratio + n));
    store(lower + n, faces.lower);
    store(upper + n, faces.upper);
  });
  double* out = pencil.remainder[0];
  for_each_pack(cells, [=](Index n) {
    const Pack speed = load(speeds + n);
    store(out + n, speed * select(speed > Pack(0), load(upper + n) - load(upper + n - stride),
                                  load(lower + n + stride) - load(lower + n)));
  });
}

}  // namespace

Differences central_differences(const Law& law, double smoothing) {
  return [&law, smoothing](const Pencil& pencil, Span cells) {
    const Index stride = pencil.stride;
    const Rows q = pencil.state;
    const Rows out = pencil.remainder;
    fill_rows(pencil, out, cells, [&](int c, Index n) {
      return 0.5 * (load(q[c] + n + stride) - load(q[c] + n - stride));
    });
    law.apply_jacobian(pencil, q, out, out, cells, At::cells);
    if (smoothing == 0) return;
    fill_rows(pencil, out, cells, [&](int c, Index n) {
      return load(out[c] + n) - smoothing * cell_bend(pencil, q[c], n) / load(pencil.ratio + n);
    });
  };
}

Differences upwind_differences(const Law& law, const Transport& transport) {
  if (transport.components() == 1) {
    return [&law](const Pencil& pencil, Span cells) {
      difference_upwind_faces(law, pencil, cells, [u = pencil.state[0]](Index n, const Pack&) {
        return CellEnds{load(u + n), load(u + n)};
      });
    };
  }
  const auto system = std::make_shared<SystemWaves>(transport.grid, as_written_law(transport));
  return [system](const Pencil& pencil, Span cells) {
    const int size = pencil.components;
    const WaveRows waves =
        system->decompose_cells(pencil, cells, WaveRows::in(pencil.speeds, pencil.basis, size));
    const auto find_strengths = [&](Rows out, Index face) {
      take_jumps(pencil, pencil.state.shifted(face), out, cells);
      multiply(matrix_rows(waves.left, size), out, out, cells);
      return out;
    };
    const Rows below = find_strengths(pencil.spare[0], -pencil.stride);
    const Rows above = find_strengths(pencil.spare[1], 0);
    fill_rows(pencil, pencil.remainder, cells, [&](int k, Index n) {
      const Pack speed = load(waves.speeds[k] + n);
      return speed * select(speed > Pack(0), load(below[k] + n), load(above[k] + n));
    });
    multiply(matrix_rows(waves.right, size), pencil.remainder, pencil.remainder, cells);
  };
}

Differences differences_within(const Box& box, const Differences& inner, const Differences& outer) {
  return [=](const Pencil& pencil, Span cells) {
    const auto is_within = [&](Index n) {
      return box.contains(pencil.block().global(pencil.cell_at(n)));
    };
    if (is_within(cells.begin) && is_within(cells.end - 1)) return inner(pencil, cells);
    const Rows kept = pencil.spare[2];
    outer(pencil, cells);
    fill_rows(pencil, kept, cells, [&](int c, Index n) { return load(pencil.remainder[c] + n); });
    inner(pencil, cells);
    for (Index n = cells.begin; n < cells.end; ++n) {
      if (is_within(n)) continue;
      for (int c = 0; c < pencil.components; ++c) pencil.remainder[c][n] = kept[c][n];
    }
  };
}

Differences lax_wendroff_differences(const Law& law) {
  return [&law](const Pencil& pencil, Span cells) {
    const Index stride = pencil.stride;
    const Span faces{cells.begin - stride, cells.end};
    const Rows halfway = pencil.spare[0];
    const Rows jumps = pencil.spare[1];
    const Rows means = pencil.spare[2];
    take_means(pencil, pencil.state, means, faces);
    take_jumps(pencil, pencil.state, jumps, faces);
    law.apply_jacobian(pencil, means, jumps, jumps, faces, At::faces);
    fill_rows(pencil, halfway, faces, [&](int c, Index n) {
      return load(means[c] + n) - 0.5 * face_ratio(pencil, n) * load(jumps[c] + n);
    });
    take_means(pencil, halfway.shifted(-stride), means, cells);
    take_jumps(pencil, halfway.shifted(-stride), jumps, cells);
    law.apply_jacobian(pencil, means, jumps, pencil.remainder, cells, At::cells);
  };
}

Differences hancock_differences(const Law& law, Limiter limiter) {
  return [&law, limiter](const Pencil& pencil, Span cells) {
    const double* u = pencil.state[0];
    const Index stride = pencil.stride;
    with_limiter(limiter, [&](auto limit) {
      difference_upwind_faces(law, pencil, cells, [=](Index n, const Pack& share) {
        const Pack rise = share * limit.slope(u, n, stride);
        return CellEnds{load(u + n) - rise, load(u + n) + rise};
      });
    });
  };
}

Differences beam_warming_differences(const Law& law) {
  return [&law](const Pencil& pencil, Span cells) {
    const double* u = pencil.state[0];
    const Index stride = pencil.stride;
    difference_upwind_faces(law, pencil, cells, [=](Index n, const Pack& share) {
      const Pack own = load(u + n);
      return CellEnds{own + share * (own - load(u + n + stride)),
                      own + share * (own - load(u + n - stride))};
    });
  };
}

Differences weno_differences(const Law& law) {
  return [&law](const Pencil& pencil, Span cells) {
    const double* u = pencil.state[0];
    const Index stride = pencil.stride;
    difference_upwind_faces(law, pencil, cells, [=](Index n, const Pack&) {
      const auto at = [&](Index offset) { return load(u + n + offset * stride); };
      return CellEnds{weno_z(at(2), at(1), at(0), at(-1), at(-2)),
                      weno_z(at(-2), at(-1), at(0), at(1), at(2))};
    });
  };
}

}  // namespace courant
