// Two schemes that follow the waves and take no difference of fluxes, so neither conserves exactly.
#include "models/hyperbolic/formula/scalar_law.hpp"
#include "models/hyperbolic/gas/gas_law.hpp"
#include "models/hyperbolic/gas/riemann_problem.hpp"
#include "models/hyperbolic/schemes/faces.hpp"
#include "models/hyperbolic/schemes/families.hpp"
#include "models/hyperbolic/schemes/split.hpp"

namespace courant {
namespace {

/// The coefficients, in Newton's form, of a polynomial that is |a| at each of the ascending
/// `speeds`. A diagonalisable matrix cannot tell what it does between speeds that coincide.
void interpolate_modulus(const Pencil& pencil, Rows speeds, Rows out, Span cells) {
  const int count = pencil.components;
  for_each_pack(cells, [&](Index n) {
    const Pack least_gap = 1e-8 * (load(speeds[count - 1] + n) - load(speeds[0] + n));
    for (int k = 0; k < count; ++k) store(out[k] + n, abs(load(speeds[k] + n)));
    for (int degree = 1; degree < count; ++degree) {
      for (int k = count - 1; k >= degree; --k) {
        const Pack gap = load(speeds[k] + n) - load(speeds[k - degree] + n);
        const Pack rise = load(out[k] + n) - load(out[k - 1] + n);
        store(out[k] + n, select(gap > least_gap, rise / gap, Pack(0)));
      }
    }
  });
}

/// |A|·δ²q, with A = f′(q) in each cell itself. As a polynomial in A it needs no eigenvectors.
Rows upwind_damping(const Law& law, const Pencil& pencil, Span cells) {
  const Rows speeds = pencil.spare[0];
  const Rows coefficients = pencil.spare[1];
  const Rows product = pencil.spare[2];
  const Rows sum = pencil.spare[3];
  law.wave_speeds(pencil, pencil.state, speeds, cells, At::cells);
  interpolate_modulus(pencil, speeds, coefficients, cells);
  const auto term = [&](int k, int c, Index n) {
    return load(coefficients[k] + n) * cell_bend(pencil, pencil.state[c], n);
  };
  const int last = pencil.components - 1;
  fill_rows(pencil, sum, cells, [&](int c, Index n) { return term(last, c, n); });
  for (int k = last - 1; k >= 0; --k) {
    law.apply_jacobian(pencil, pencil.state, sum, product, cells, At::cells);
    fill_rows(pencil, sum, cells, [&](int c, Index n) {
      return load(product[c] + n) - load(speeds[k] + n) * load(sum[c] + n) + term(k, c, n);
    });
  }
  return sum;
}

/// q′ = q − λ(A⁺Δ₋q + A⁻Δ₊q) = q − ½λ(AΔ₀q − |A|δ²q). A flux that depends on position adds its
/// change across the cell at fixed q.
Scheme courant_isaacson_rees(const Entry& table, const Law& law) {
  const auto fluxes = [&law](const Pencil& pencil, Span faces) {
    const Index stride = pencil.stride;
    const Span cells{faces.begin + stride, faces.end};
    const Rows damping = upwind_damping(law, pencil, cells);
    const Rows carried = pencil.spare[0];
    const Rows from_below = pencil.spare[1];
    const Rows from_above = pencil.spare[2];
    fill_rows(pencil, carried, cells, [&](int c, Index n) {
      return load(pencil.state[c] + n + stride) - load(pencil.state[c] + n - stride);
    });
    law.apply_jacobian(pencil, pencil.state, carried, carried, cells, At::cells);
    law.physical_flux(pencil, pencil.state, from_below, faces, At::faces);
    law.physical_flux(pencil, pencil.state.shifted(stride), from_above, faces, At::faces);
    fill_rows(pencil, pencil.remainder, cells, [&](int c, Index n) {
      return 0.5 * (load(carried[c] + n) - load(damping[c] + n)) +
             (load(from_below[c] + n) - load(from_above[c] + n - stride));
    });
    clear_fluxes(pencil, faces);
  };
  Scheme scheme = split_scheme(table, fluxes);
  scheme.has_remainder = true;
  return scheme;
}

/// Van der Corput's sequence ½, ¼, ¾, ⅛, ...: the binary digits of `number`, mirrored.
double van_der_corput(Index number) {
  double sample = 0;
  for (double digit = 0.5; number > 0; number /= 2, digit /= 2) {
    if (number % 2 == 1) sample += digit;
  }
  return sample;
}

/// Writes to `lower` at `cell` the exact solution at `face`, where x/t is `speed`.
using RiemannSampler = std::function<void(const Pencil&, Index cell, Index face, double speed)>;

RiemannSampler gas_sampler(const Law& law) {
  return [gamma = gamma_of(law)](const Pencil& pencil, Index cell, Index face, double speed) {
    const auto state_at = [w = pencil.primitive](Index n) {
      return GasState{w[0][n], w[1][n], w[2][n]};
    };
    const auto [rho, u, p] =
        RiemannProblem(gamma, state_at(face), state_at(face + 1)).sample(speed);
    pencil.lower[0][cell] = rho;
    pencil.lower[1][cell] = rho * u;
    pencil.lower[2][cell] = p / (gamma - 1) + 0.5 * rho * u * u;
  };
}

RiemannSampler scalar_sampler(const Law& law) {
  return [&waves = scalar_waves(law)](const Pencil& pencil, Index cell, Index face, double speed) {
    const double* u = pencil.state[0];
    pencil.lower[0][cell] = waves.sample_riemann(pencil, face, u[face], u[face + 1], speed);
  };
}

/// Each cell takes the exact solution at one point in it, the same for all cells in a step
/// (Colella 1982). That point must be out of reach of the further face's waves.
Scheme glimm(const Entry& /*table*/, const Law& law) {
  const RiemannSampler sample = law.kind() == LawKind::gas ? gas_sampler(law) : scalar_sampler(law);
  const auto choose_states = [sample](const Pencil& pencil, Span faces) {
    const double place = van_der_corput(pencil.step_number + 1);
    const Index from_above = place > 0.5 ? 1 : 0;
    for (Index cell = faces.begin + 1; cell < faces.end; ++cell) {
      const double speed = (place - static_cast<double>(from_above)) / pencil.ratio[cell];
      sample(pencil, cell, cell - 1 + from_above, speed);
    }
  };
  Scheme scheme;
  scheme.gives_state = true;
  scheme.courant_limit = 0.5;
  scheme.splitting = Splitting::sequential;
  scheme.stages = {{.fluxes = choose_states}};
  return scheme;
}

}  // namespace

std::vector<SchemeRow> characteristic_schemes() {
  std::vector<SchemeRow> rows{
      {{.name = "glimm",
        .options = {},
        .stability = "Courant number 1/2; conservative only on average",
        .dimensions = {1},
        .reference = "Glimm (1965)"},
       glimm,
       {LawKind::gas, LawKind::scalar}},
      {{.name = "courant-isaacson-rees",
        .options = {split_only_option()},
        .stability = "Courant number 1 along each axis; not conservative, so not for shocks",
        .reference = "Courant, Isaacson and Rees (1952)"},
       courant_isaacson_rees}};
  for (SchemeRow& row : rows) row.is_conservative = false;
  return rows;
}

}  // namespace courant
