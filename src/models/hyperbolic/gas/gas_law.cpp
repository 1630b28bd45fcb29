#include "models/hyperbolic/gas/gas_law.hpp"

#include <fmt/format.h>

#include "models/hyperbolic/curved/face_frames.hpp"
#include "models/hyperbolic/gas/face_loader.hpp"
#include "models/hyperbolic/gas/face_values.hpp"
#include "models/hyperbolic/gas/flux_catalogue.hpp"
#include "models/hyperbolic/gas/gas_formulas.hpp"
#include "models/hyperbolic/gas/gas_survey.hpp"
#include "models/hyperbolic/gas/gas_waves.hpp"

namespace courant {
namespace {

/// Hancock's predictor, where `advance(w, slope, entry)` takes a cell half a step on.
template <int D, class Advance>
[[gnu::flatten]] void predict_gas(const Pencil& pencil, Limiter limiter, Span cells,
                                  Advance advance) {
  const Index stride = pencil.stride;
  const Rows primitive = pencil.primitive;
  const Rows lower = pencil.lower;
  const Rows upper = pencil.flux;
  with_limiter(limiter, [&](auto limit) {
    for_each_pack(cells, [&](Index n) {
      const auto w = Primitive<D>::load_from(primitive, n);
      const auto slope =
          Primitive<D>::of([&](int c) { return limit.slope(primitive[c], n, stride); });
      store_predicted(w, slope, advance(w, slope, n), lower, upper, n);
    });
  });
  flatten_crushed_cells(pencil, cells);
}

template <int D>
class GasLaw final : public Law, public GasConstants {
 public:
  GasLaw(const LawFormulas& formulas, double gamma, bool is_mapped)
      : Law(formulas), gas_(gamma), is_mapped_(is_mapped) {}

  LawKind kind() const override { return LawKind::gas; }
  double gamma() const override { return gas_.gamma(); }

  int component(int axis, int row) const override { return gas_component<D>(axis, row); }

  RiemannSolver read_flux(const Entry& scheme, std::string_view fallback) const override {
    const std::string name(fallback.empty() ? gas_fluxes().front().name : fallback);
    const GasFlux& flux = choose_row(scheme.get("flux", name), gas_fluxes(), "flux");
    if (flux.name == "roe" && !scheme.flag("entropy_fix", true)) return upwind_flux();
    scheme.without_effect({"entropy_fix"}, fmt::format("on the flux {}", in_quotes(flux.name)));
    RiemannSolver solver = solver_of(flux);
    if (flux.name == "hllc-damped") {
      solver.smooth = std::make_shared<RiemannSolver>(solver_named("hllc"));
    }
    return solver;
  }

  /// Rusanov's step is a convex sum of admissible states (Perthame and Shu 1996).
  RiemannSolver positive_flux() const override { return solver_named("rusanov"); }

  RiemannSolver upwind_flux() const override { return solver_of(roe_without_entropy_fix()); }

  [[gnu::flatten]] void load_pencil(const Pencil& pencil,
                                    std::span<const Field> fields) const override {
    const IdealGas<D> gas = gas_;
    const Rows state = pencil.state;
    const Rows primitive = pencil.primitive;
    const GasReader<D> read(pencil, fields);
    for_each_pack(pencil.with_ghosts(), [&](Index n) {
      const Conserved<D> q = read(n);
      q.store_to(state, n);
      gas.primitive(q).store_to(primitive, n);
    });
  }

  FaceLoader face_loader(FaceValues values, Limiter limiter) const override {
    return gas_face_loader(D, gas_.gamma(), values, limiter);
  }

  void predict_faces(const Pencil& pencil, Limiter limiter, Span cells) const override {
    const double gamma = gas_.gamma();
    if constexpr (D > 1) {
      if (is_mapped_) {
        const Rows gradient = pencil.frames->gradient;
        return predict_gas<D>(pencil, limiter, cells, [=](auto& w, auto& slope, Index n) {
          return moved(w, Pack(-0.5), transport<D>(gamma, w, slope, load_vector<D>(gradient, n)));
        });
      }
    }
    const double* ratio = pencil.ratio;
    predict_gas<D>(pencil, limiter, cells, [=](auto& w, auto& slope, Index n) {
      return moved(w, -0.5 * load(ratio + n), transport(gamma, w, slope));
    });
  }

  [[gnu::flatten]] void physical_flux(const Pencil& /*pencil*/, Rows states, Rows out, Span span,
                                      At /*place*/) const override {
    for_each_pack(span, [&](Index n) {
      const auto q = Conserved<D>::load_from(states, n);
      const Primitive<D> w = gas_.primitive(q);
      gas_.carried(q, w.normal(), w.p).store_to(out, n);
    });
  }

  [[gnu::flatten]] void apply_jacobian(const Pencil& /*pencil*/, Rows states, Rows vectors,
                                       Rows out, Span span, At /*place*/) const override {
    for_each_pack(span, [&](Index n) {
      gas_.flux_change(Conserved<D>::load_from(states, n), Conserved<D>::load_from(vectors, n))
          .store_to(out, n);
    });
  }

  [[gnu::flatten]] void wave_speeds(const Pencil& /*pencil*/, Rows states, Rows out, Span span,
                                    At /*place*/) const override {
    for_each_pack(span, [&](Index n) {
      const Primitive<D> w = gas_.primitive(Conserved<D>::load_from(states, n));
      PerWave<D>::speeds(w.normal(), gas_.sound_speed(w)).store_to(out, n);
    });
  }

  [[gnu::flatten]] void split_jumps(const Pencil& pencil, Span faces) const override {
    for_each_pack(faces, [&](Index n) {
      pencil.prefetch(n);
      const auto left = Primitive<D>::load_from(pencil.primitive, n);
      const auto right = Primitive<D>::load_from(pencil.primitive, n + pencil.stride);
      const RoeMean<D> mean(gas_, left, right);
      PerWave<D>::speeds(mean.velocity[0], mean.sound).store_to(pencil.speeds, n);
      roe_strengths(mean, left, right).store_to(pencil.strengths, n);
      WaveBasis<D>{mean.velocity, mean.sound}.store_to(pencil.basis, n);
    });
  }

  [[gnu::flatten]] void sum_waves(const Pencil& pencil, Rows amounts, Rows out,
                                  Span faces) const override {
    for_each_pack(faces, [&](Index n) {
      const auto basis = WaveBasis<D>::load_from(pencil.basis, n);
      basis.sum(gas_, PerWave<D>::load_from(amounts, n)).store_to(out, n);
    });
  }

  [[gnu::flatten]] void resolve_into_waves(const Pencil& pencil, Rows vectors, Rows out,
                                           Span faces) const override {
    for_each_pack(faces, [&](Index n) {
      const auto basis = WaveBasis<D>::load_from(pencil.basis, n);
      basis.resolve(gas_, Conserved<D>::load_from(vectors, n)).store_to(out, n);
    });
  }

  [[gnu::flatten]] bool mark_inadmissible(const Pencil& /*pencil*/, Rows state, Span cells,
                                          double* marks) const override {
    Pack found(0);
    for (Index n = cells.begin; n < cells.end; n += lanes) {
      Mask is_bad = !IdealGas<D>::is_admissible(Conserved<D>::load_from(state, n));
      if (n + lanes > cells.end) is_bad = is_bad && first_lanes(cells.end - n);
      const Pack mark = select(is_bad, Pack(1), Pack(0));
      store(marks + n, mark);
      found = found | mark;
    }
    return any(found > Pack(0));
  }

  Survey survey(const Block& block, std::span<const Field> state, CourantNorm norm,
                double /*time*/) const override {
    GasSurvey<D> survey(gas_, block, norm);
    for_each_row(block.box(), [&](Index j, Index k) { survey.add_row(state, j, k); });
    return survey.result();
  }

 private:
  RiemannSolver solver_of(const GasFlux& flux) const {
    const RiemannSolver solver = flux.solver(D, gas_.gamma());
    return is_mapped_ ? in_face_frames(solver) : solver;
  }

  RiemannSolver solver_named(std::string_view name) const {
    return solver_of(*std::ranges::find(gas_fluxes(), name, &GasFlux::name));
  }

  IdealGas<D> gas_;
  bool is_mapped_;
};

}  // namespace

std::unique_ptr<Law> make_gas_law(const Grid& grid, double gamma, bool may_be_cold) {
  LawFormulas formulas = gas_formulas(grid, gamma);
  if (may_be_cold) formulas.may_vanish = formulas.fields.size() - 1;
  const bool is_mapped = grid.is_mapped();
  if (grid.dimensions == 1) return std::make_unique<GasLaw<1>>(formulas, gamma, is_mapped);
  if (grid.dimensions == 2) return std::make_unique<GasLaw<2>>(formulas, gamma, is_mapped);
  return std::make_unique<GasLaw<3>>(formulas, gamma, is_mapped);
}

}  // namespace courant
