#include "models/hyperbolic/formula/system_law.hpp"

#include <fmt/format.h>

#include <cmath>

#include "models/hyperbolic/formula/finite.hpp"
#include "models/hyperbolic/formula/system_formulas.hpp"
#include "models/hyperbolic/formula/system_waves.hpp"

namespace courant {
namespace {

std::array<Expr, 3> system_speeds(const Grid& grid, const WrittenLaw& law) {
  std::array<Expr, 3> speeds;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    speeds[axis] = spectral_radius(law.jacobian(axis), static_cast<int>(law.fields.size()));
  }
  return speeds;
}

class SystemLaw final : public FormulaLaw {
 public:
  SystemLaw(const Grid& grid, const WrittenLaw& law)
      : FormulaLaw(grid, law, system_speeds(grid, law)),
        size_(components()),
        waves_(grid, law),
        scratch_((2 * size_ + 4) * size_ * Rows::pitch),
        first_{scratch_.data()},
        second_{first_[size_]},
        amounts_{second_[size_]},
        space_(WaveRows::in({amounts_[size_]}, {amounts_[2 * size_]}, size_)) {}

  LawKind kind() const override { return LawKind::system; }

  RiemannSolver read_flux(const Entry& scheme, std::string_view fallback) const override {
    return {[this, flux = choose_flux(scheme, fallback)](const Pencil& pencil, Rows left,
                                                         Rows right, Span faces) {
      flatten_steep_faces(pencil, left, right, faces);
      flux.solve(pencil, left, right, faces);
    }};
  }

  RiemannSolver upwind_flux() const override { return roe_flux(false); }

  void wave_speeds(const Pencil& pencil, Rows states, Rows out, Span span,
                   At place) const override {
    waves_.find_speeds(pencil, states, span, place, out);
  }

  void split_jumps(const Pencil& pencil, Span faces) const override {
    const Rows right = pencil.state.shifted(pencil.stride);
    const WaveRows space = WaveRows::in(pencil.speeds, pencil.basis, size_);
    const WaveRows waves = waves_.decompose_jumps(pencil, pencil.state, right, faces, space);
    if (waves_.is_constant(pencil.axis)) {
      wave_speeds(pencil, pencil.state, pencil.speeds, faces, At::faces);
    }
    find_strengths(waves, pencil.state, right, pencil.strengths, faces);
  }

  void sum_waves(const Pencil& pencil, Rows amounts, Rows out, Span faces) const override {
    multiply(matrix_rows(split_waves(pencil).right, size_), amounts, out, faces);
  }

  void resolve_into_waves(const Pencil& pencil, Rows vectors, Rows out, Span faces) const override {
    multiply(matrix_rows(split_waves(pencil).left, size_), vectors, out, faces);
  }

  /// Also marks what has no real speeds along the pencil.
  bool mark_inadmissible(const Pencil& pencil, Rows state, Span cells,
                         double* marks) const override {
    const bool has_marks = FormulaLaw::mark_inadmissible(pencil, state, cells, marks);
    return (!waves_.is_linear() && waves_.mark_unreal(pencil, state, cells, marks)) || has_marks;
  }

  /// Decomposing every cell is dear, so it is done for the initial state alone.
  Survey survey(const Block& block, std::span<const Field> state, CourantNorm norm,
                double time) const override {
    Survey survey = FormulaLaw::survey(block, state, norm, time);
    if (time > 0) return survey;
    const std::string defect = find_defect(block, state, time);
    if (!defect.empty()) survey.fault = defect;
    return survey;
  }

 private:
  RiemannSolver choose_flux(const Entry& scheme, std::string_view fallback) const {
    const Names names{"hll", "rusanov", "roe", "exact"};
    const bool is_offered = !fallback.empty() && (fallback != "exact" || waves_.is_linear());
    const Entry entry = scheme.get("flux", is_offered ? std::string(fallback) : names.front());
    const std::string& name = names[entry.choice(names, "flux")];
    if (name == "roe") return roe_flux(scheme.flag("entropy_fix", true));
    scheme.without_effect({"entropy_fix"}, "on the flux " + in_quotes(name));
    if (name == "hll") return hll_flux();
    if (name == "rusanov") return rusanov_flux();
    if (waves_.is_linear()) return upwind_flux();
    throw entry.error(
        R"(the flux "exact" solves a system only if it is linear in the fields; choose "hll", )"
        R"("rusanov" or "roe")");
  }

  /// Where a slope changes a divisor by more than half, the face takes its cells' own states. A
  /// momentum over a depth, each with its own slope, would give the edge of a dry bed any speed.
  void flatten_steep_faces(const Pencil& pencil, Rows left, Rows right, Span faces) const {
    const Rows below = pencil.primitive;
    const Rows above = below.shifted(pencil.stride);
    const auto strays = [](const double* face, const double* cell) {
      return abs(load(face) - load(cell)) > 0.5 * abs(load(cell));
    };
    for (const int d : formulas().divisors) {
      for_each_pack(faces, [=, size = size_](Index n) {
        const Mask is_steep =
            strays(left[d] + n, below[d] + n) || strays(right[d] + n, above[d] + n);
        if (none(is_steep)) return;
        for (int c = 0; c < size; ++c) {
          store(left[c] + n, select(is_steep, load(below[c] + n), load(left[c] + n)));
          store(right[c] + n, select(is_steep, load(above[c] + n), load(right[c] + n)));
        }
      });
    }
  }

  /// Face values lie between those of the cells, whose speeds take half the work.
  void bound_speeds(const Pencil& pencil, Rows /*left*/, Rows /*right*/, Span faces,
                    double* slowest, double* fastest) const override {
    waves_.bound_speeds(pencil, faces, slowest, fastest);
  }

  WaveRows split_waves(const Pencil& pencil) const {
    return waves_.rows(pencil.axis, WaveRows::in(pencil.speeds, pencil.basis, size_));
  }

  void find_strengths(const WaveRows& waves, Rows left, Rows right, Rows out, Span faces) const {
    for (int c = 0; c < size_; ++c) {
      for_each_pack(faces,
                    [=](Index n) { store(out[c] + n, load(right[c] + n) - load(left[c] + n)); });
    }
    multiply(matrix_rows(waves.left, size_), out, out, faces);
  }

  /// Roe (1981): F = ½(f_L + f_R) − ½ Σ |a_k| α_k r_k. For a linear flux it is Godunov's.
  RiemannSolver roe_flux(bool entropy_fix) const {
    return {[this, entropy_fix](const Pencil& pencil, Rows left, Rows right, Span faces) {
      const WaveRows waves = waves_.decompose_jumps(pencil, left, right, faces, space_);
      find_strengths(waves, left, right, amounts_, faces);
      damp_waves(pencil, left, right, faces, waves.speeds, entropy_fix && !waves_.is_linear());
      multiply(matrix_rows(waves.right, size_), amounts_, amounts_, faces);
      physical_flux(pencil, left, first_, faces, At::faces);
      physical_flux(pencil, right, second_, faces, At::faces);
      for (int c = 0; c < size_; ++c) {
        for_each_pack(faces, [&](Index n) {
          const Pack sum = load(first_[c] + n) + load(second_[c] + n);
          store(pencil.flux[c] + n, 0.5 * (sum - load(amounts_[c] + n)));
        });
      }
    }};
  }

  /// Multiplies `amounts_` by the magnitudes of `speeds`.
  void damp_waves(const Pencil& pencil, Rows left, Rows right, Span faces, Rows speeds,
                  bool entropy_fix) const {
    if (entropy_fix) {
      wave_speeds(pencil, left, first_, faces, At::faces);
      wave_speeds(pencil, right, second_, faces, At::faces);
    }
    for (int k = 0; k < size_; ++k) {
      for_each_pack(faces, [&](Index n) {
        const Pack speed = load(speeds[k] + n);
        const Pack damping = entropy_fix
                                 ? fixed_damping(speed, load(first_[k] + n), load(second_[k] + n))
                                 : abs(speed);
        store(amounts_[k] + n, damping * load(amounts_[k] + n));
      });
    }
  }

  /// Harten and Hyman (1983): |speed|, kept positive in a rarefaction that spans speed 0.
  static Pack fixed_damping(const Pack& speed, const Pack& left, const Pack& right) {
    const Pack spread = max(speed - left, right - speed);
    return select(abs(speed) < spread, 0.5 * (speed * speed / spread + spread), abs(speed));
  }

  /// The first cell whose Jacobian is finite but not hyperbolic, in words; or nothing.
  std::string find_defect(const Block& block, std::span<const Field> state, double time) const {
    Pencil pencil(block, size_, state.front().layout().ghost[0], false);
    pencil.time = time;
    std::string defect;
    for (int axis = 0; axis < block.dimensions(); ++axis) {
      pencil.aim(axis, 0);
      pencil.traverse(waves_.is_constant(axis) ? Box{{0, 0, 0}, {1, 1, 1}} : block.box(), {}, [&] {
        if (!defect.empty()) return;
        load_pencil(pencil, state);
        for (const Index entry : waves_.find_defects(pencil, space_)) {
          if (defect.empty()) defect = describe_defect(pencil, entry);
        }
      });
    }
    return defect;
  }

  std::string describe_defect(const Pencil& pencil, Index entry) const {
    const std::vector<double> jacobian = waves_.jacobian_at(pencil, entry);
    if (!are_all_finite(jacobian)) return {};
    Names values;
    for (int c = 0; c < size_; ++c) {
      values.push_back(fmt::format("{} = {:.6g}", written().fields[c], pencil.state[c][entry]));
    }
    const std::string& origin = written().flux[pencil.axis].front().origin;
    const Block& block = pencil.block();
    return fmt::format(
        "{}: the system is not hyperbolic at {}, where {}: the Jacobian of its flux along {} {}",
        origin.substr(0, origin.rfind(": equation.")),
        block.grid().describe_point(block.global(pencil.cell_at(entry))), join_words(values, "and"),
        "xyz"[pencil.axis], Eigensystem(jacobian).defect);
  }

  int size_;
  SystemWaves waves_;
  Buffer scratch_;  ///< of the rows below
  Rows first_;
  Rows second_;
  Rows amounts_;
  WaveRows space_;
};

}  // namespace

std::unique_ptr<Law> make_system_law(const Grid& grid, const WrittenLaw& written) {
  return std::make_unique<SystemLaw>(grid, written);
}

}  // namespace courant
