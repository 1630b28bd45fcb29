#include "study/analysis/face_dissipation.hpp"

#include <algorithm>
#include <cmath>

#include "models/hyperbolic/cross_terms.hpp"
#include "models/hyperbolic/gas/shock_sensor.hpp"
#include "models/hyperbolic/schemes/faces.hpp"

namespace courant {
namespace {

/// The damping of a weaker wave is lost in what a nonlinear flux does to the strongest.
constexpr double least_share_of_jump = 0.25;
/// Of the state's size; below it, a wave may be rounding.
constexpr double least_strength = 1e-7;

class FaceMeter {
 public:
  FaceMeter(const Pencil& pencil, const HyperbolicSettings& settings, std::span<const Field> state)
      : pencil_(pencil),
        law_(*settings.law),
        scheme_(settings.scheme),
        state_(state),
        scratch_(Rows::pitch * pencil.components),
        damped_{scratch_.data()} {}

  /// Leaves Q_k α_k in `damped_`, the waves in the pencil, and their speeds in `lower` and `flux`.
  void measure(const ShockSensor* sensor) {
    const Span faces = pencil_.faces();
    sum_stages(sensor);
    law_.load_pencil(pencil_, state_);
    law_.physical_flux(pencil_, pencil_.state, pencil_.lower, pencil_.beside(faces), At::cells);
    fill_rows(pencil_, damped_, faces, [&](int c, Index n) {
      return 2.0 * (face_mean(pencil_, pencil_.lower[c], n) - load(damped_[c] + n));
    });
    law_.split_jumps(pencil_, pencil_.faces(scheme_.reach > 1 ? 1 : 0));
    law_.resolve_into_waves(pencil_, damped_, damped_, faces);
    law_.wave_speeds(pencil_, pencil_.state, pencil_.lower, faces, At::faces);
    law_.wave_speeds(pencil_, pencil_.state.shifted(pencil_.stride), pencil_.flux, faces,
                     At::faces);
  }

  /// Whether wave `k` at face `n` is one to judge.
  bool counts(int k, Index n) const {
    const double size = strength(k, n);
    for (int other = 0; other < pencil_.components; ++other) {
      if (size < least_share_of_jump * strength(other, n)) return false;
    }
    if (!(size > least_strength * state_size(n))) return false;
    return scheme_.reach == 1 ||
           size >= 2 * std::max(strength(k, n - pencil_.stride), strength(k, n + pencil_.stride));
  }

  FaceWave wave(int k, Index n) const {
    FaceWave found{pencil_.cell_at(n), k, damped_[k][n] / pencil_.strengths[k][n],
                   pencil_.lower[k][n], pencil_.flux[k][n]};
    if (scheme_.stages.size() == 1) {
      const double ratio = 0.5 * (pencil_.ratio[n] + pencil_.ratio[n + pencil_.stride]);
      found.damping -= ratio * pencil_.speeds[k][n] * pencil_.speeds[k][n];
    }
    for (int c = 0; c < pencil_.components; ++c) {
      found.fastest =
          std::max({found.fastest, std::abs(pencil_.lower[c][n]), std::abs(pencil_.flux[c][n])});
    }
    return found;
  }

 private:
  /// The stages' fluxes, all from the present state, with the weights that they have in the step.
  void sum_stages(const ShockSensor* sensor) {
    const Span faces = pencil_.faces();
    fill_rows(pencil_, damped_, faces, [](int /*c*/, Index /*n*/) { return Pack(0); });
    for (const Stage& stage : scheme_.stages) {
      law_.load_pencil(pencil_, state_);
      if (scheme_.has_cross_terms) {  // the other axes add nothing
        fill_rows(pencil_, pencil_.spare[CrossTerms::spare], pencil_.with_ghosts(),
                  [&](int c, Index n) { return load(pencil_.state[c] + n); });
      }
      if (sensor != nullptr) sensor->mark_faces(pencil_, faces);
      stage.fluxes(pencil_, faces);
      fill_rows(pencil_, damped_, faces, [&](int c, Index n) {
        return (1 - stage.keep) * load(damped_[c] + n) + stage.fraction * load(pencil_.flux[c] + n);
      });
    }
  }

  /// A gas's shear waves are momenta, which the speed of sound makes masses like the others.
  double strength(int k, Index n) const {
    const double size = std::abs(pencil_.strengths[k][n]);
    const bool is_shear = law_.kind() == LawKind::gas && k > 1 && k < pencil_.components - 1;
    return is_shear ? size / (pencil_.speeds[k][n] - pencil_.speeds[0][n]) : size;
  }

  double state_size(Index n) const {
    double size = 0;
    for (int c = 0; c < (law_.kind() == LawKind::gas ? 1 : pencil_.components); ++c) {
      size = std::max(size, std::abs(pencil_.state[c][n]));
    }
    return size;
  }

  const Pencil& pencil_;
  const Law& law_;
  const Scheme& scheme_;
  std::span<const Field> state_;
  Buffer scratch_;
  Rows damped_;
};

}  // namespace

void measure_face_waves(const Block& block, const HyperbolicSettings& settings,
                        std::span<Field> state, int axis, const Step& step,
                        const std::function<void(const FaceWave&)>& visit) {
  const Scheme& scheme = settings.scheme;
  Fault fault;
  GhostCells ghost_cells(block, settings, fault);
  std::optional<ShockSensor> sensor;
  if (scheme.senses_shocks) {
    sensor.emplace(block, scheme.ghosts()).sense(state, ghost_cells, step.time);
  }
  ghost_cells.fill(state, axis, SplitTime(step.time));
  if (fault.occurred()) throw bad_input(fault.text());

  Pencil pencil(block, settings.law->components(), scheme.ghosts(), false);
  pencil.time = step.time;
  pencil.aim(axis, step.dt);
  FaceMeter meter(pencil, settings, state);
  const Index faces = block.count()[axis] - (block.grid().axes[axis].is_periodic() ? 0 : 1);
  pencil.traverse(block.box(), {}, [&] {
    meter.measure(sensor ? &*sensor : nullptr);
    for (Index n = pencil.cells().begin; n < pencil.cells().end; ++n) {
      if (!pencil.owns(n) || pencil.cell_at(n)[axis] >= faces) continue;
      for (int k = 0; k < pencil.components; ++k) {
        if (meter.counts(k, n)) visit(meter.wave(k, n));
      }
    }
  });
}

}  // namespace courant
