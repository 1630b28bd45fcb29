#include "models/hyperbolic/formula/scalar_law.hpp"

#include <algorithm>
#include <cmath>

#include "formula/extremes.hpp"
#include "models/hyperbolic/formula/formula_law.hpp"
#include "models/hyperbolic/formula/interval_search.hpp"
#include "models/hyperbolic/wave_rates.hpp"

namespace courant {
namespace {

using Point = IntervalSearch::Point;

/// Osher (1984): the least f between the states if they rise, and the greatest if they fall.
double flux_godunov(std::span<const Point> path) {
  const bool rises = path.front().state < path.back().state;
  double flux = path.front().flux;
  for (const Point& at : path) flux = rises ? std::min(flux, at.flux) : std::max(flux, at.flux);
  return flux;
}

/// Engquist and Osher (1981): f of the left state, and the integral of f′ where that is negative.
double flux_engquist_osher(std::span<const Point> path) {
  const bool rises = path.front().state < path.back().state;
  double flux = path.front().flux;
  for (std::size_t n = 1; n < path.size(); ++n) {
    const double change = path[n].flux - path[n - 1].flux;
    if ((change < 0) == rises) flux += change;
  }
  return flux;
}

/// u, f and f′ on one side of the faces.
struct FaceSide {
  Point at(Index n) const { return {state[n], flux.at(n), speed.at(n)}; }

  const double* state;
  PencilFormulas::Values flux;
  PencilFormulas::Values speed;
};

struct Jumps {
  Pack size(Index n) const { return load(right.state + n) - load(left.state + n); }
  /// Murman (1974): f on the side that the jump moves away from.
  Pack upwind_flux(Index n) const {
    // Not ^, which xsimd's AVX-512 masks take for |.
    const Mask moves_left = (size(n) > Pack(0)) != (right.flux(n) > left.flux(n));
    return select(moves_left, right.flux(n), left.flux(n));
  }

  FaceSide left;
  FaceSide right;
};

std::array<Expr, 3> scalar_speeds(const Grid& grid, const WrittenLaw& law) {
  std::array<Expr, 3> speed;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    speed[axis] = absolute(law.jacobian(axis).front());
  }
  return speed;
}

/// Data of one value say nothing of the scale on which a source or a side will vary them.
std::array<double, 2> with_some_width(const std::array<double, 2>& data) {
  const double margin = data[0] < data[1] ? 0 : std::max(std::abs(data[0]), 1.0);
  return {data[0] - margin, data[1] + margin};
}

class ScalarLaw final : public FormulaLaw, public ScalarWaves {
 public:
  ScalarLaw(const Grid& grid, const WrittenLaw& law, const std::array<double, 2>& data)
      : FormulaLaw(grid, law, scalar_speeds(grid, law)),
        speed_(grid, law.fields, [&](int axis) { return law.jacobian(axis); }),
        sides_(grid, joined(law.fields, second_names(law.fields)),
               [&](int axis) {
                 return on_both_sides(joined(formulas().flux[axis], law.jacobian(axis)),
                                      law.fields);
               }),
        is_quadratic_(!has_inner_speeds(formulas())),
        small_jump_((data[1] - data[0]) / 64) {
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      IntervalSearch& search =
          searches_.emplace_back(grid, law.flux[axis].front().expr, law.fields.front());
      for (const double fraction : {0.1, 0.3, 0.5, 0.7, 0.9}) {
        Position place{};
        for (int d = 0; d < 3; ++d) {
          place[d] = std::lerp(grid.axes[d].min(), grid.axes[d].max(), fraction);
        }
        search.move_to(place, fraction);
        is_convex_ = is_convex_ && search.is_convex(data[0], data[1]);
      }
    }
  }

  LawKind kind() const override { return LawKind::scalar; }
  bool is_convex() const override { return is_convex_; }
  /// Steeper slopes can settle on a shock that breaks Oleinik's condition.
  std::string default_limiter() const override { return is_convex_ ? "mc" : "minmod"; }

  RiemannSolver read_flux(const Entry& scheme, std::string_view fallback) const override {
    const Names names = scalar_fluxes();
    const Entry entry = scheme.get("flux", fallback.empty() ? names[0] : std::string(fallback));
    const std::string& name = names[entry.choice(names, "flux")];
    if (name == "roe") return scheme.flag("entropy_fix", true) ? fixed_roe_flux() : upwind_flux();
    scheme.without_effect({"entropy_fix"}, "on the flux " + in_quotes(name));
    if (name == "hll") return hll_flux();
    if (name == "rusanov") return rusanov_flux();
    return path_flux(name == "exact" ? flux_godunov : flux_engquist_osher);
  }

  RiemannSolver upwind_flux() const override {
    return {[this](const Pencil& pencil, Rows left, Rows right, Span faces) {
      const Jumps jumps = evaluate_jumps(pencil, left, right, faces);
      for_each_pack(faces, [&](Index n) { store(pencil.flux[0] + n, jumps.upwind_flux(n)); });
    }};
  }

  void wave_speeds(const Pencil& pencil, Rows states, Rows out, Span span,
                   At place) const override {
    speed_.evaluate(pencil, {states}, out, span, place);
  }

  void split_jumps(const Pencil& pencil, Span faces) const override {
    const Jumps jumps =
        evaluate_jumps(pencil, pencil.state, pencil.state.shifted(pencil.stride), faces);
    for_each_pack(faces, [&](Index n) {
      pencil.prefetch(n);
      const Pack size = jumps.size(n);
      // Rounding swamps the quotient of a tiny jump.
      const Mask is_tiny = abs(size) <= 1e-7 * (abs(load(jumps.left.state + n)) + small_jump_);
      store(pencil.speeds[0] + n,
            select(is_tiny, 0.5 * (jumps.left.speed(n) + jumps.right.speed(n)),
                   (jumps.right.flux(n) - jumps.left.flux(n)) / size));
      store(pencil.strengths[0] + n, size);
    });
  }

  void sum_waves(const Pencil& /*pencil*/, Rows amounts, Rows out, Span faces) const override {
    for_each_pack(faces, [&](Index n) { store(out[0] + n, load(amounts[0] + n)); });
  }

  void resolve_into_waves(const Pencil& pencil, Rows vectors, Rows out, Span faces) const override {
    sum_waves(pencil, vectors, out, faces);
  }

  void speed_range(const Pencil& pencil, Rows left, Rows right, Span faces, double* least,
                   double* greatest) const override {
    const Jumps jumps = evaluate_jumps(pencil, left, right, faces);
    for_each_pack(faces, [&](Index n) {
      store(least + n, min(jumps.left.speed(n), jumps.right.speed(n)));
      store(greatest + n, max(jumps.left.speed(n), jumps.right.speed(n)));
      if (is_quadratic_) return;
      for_each_face_in(is_intricate(jumps, n), n, faces, [&](Index face) {
        const auto range = search_at(pencil, face).speed_range(left[0][face], right[0][face]);
        least[face] = range[0];
        greatest[face] = range[1];
      });
    });
  }

  /// Osher (1984): the state at which f − speed·u is least, or greatest if the states fall.
  double sample_riemann(const Pencil& pencil, Index face, double left, double right,
                        double speed) const override {
    if (left == right) return left;
    const double sign = left < right ? 1 : -1;
    const auto& path = search_at(pencil, face).turning_points(left, right, speed);
    const auto height = [&](const Point& at) { return sign * (at.flux - speed * at.state); };
    return std::ranges::min(path, {}, height).state;
  }

 private:
  void bound_speeds(const Pencil& pencil, Rows left, Rows right, Span faces, double* slowest,
                    double* fastest) const override {
    speed_range(pencil, left, right, faces, slowest, fastest);
  }

  Jumps evaluate_jumps(const Pencil& pencil, Rows left, Rows right, Span faces) const {
    const auto values = sides_.evaluate(pencil, {left, right}, faces, At::faces);
    return {{left[0], values[0], values[1]}, {right[0], values[2], values[3]}};
  }

  /// Where the ends of a jump do not tell how f runs between them.
  Mask is_intricate(const Jumps& jumps, Index n) const {
    const Mask is_sonic = jumps.left.speed(n) * jumps.right.speed(n) < Pack(0);
    return is_quadratic_ ? is_sonic : is_sonic || abs(jumps.size(n)) > Pack(small_jump_);
  }

  /// Calls `visit(face)` for those `chosen` in the pack at `n` that are among `faces`.
  template <class Visit>
  static void for_each_face_in(const Mask& chosen, Index n, Span faces, Visit&& visit) {
    if (!any(chosen)) return;
    std::array<double, lanes> flags{};
    store(flags.data(), select(chosen, Pack(1), Pack(0)));
    for (Index face = std::max(n, faces.begin); face < std::min(n + lanes, faces.end); ++face) {
      if (flags[face - n] != 0) visit(face);
    }
  }

  IntervalSearch& search_at(const Pencil& pencil, Index face) const {
    searches_[pencil.axis].move_to(position_of(pencil, face, At::faces), pencil.time);
    return searches_[pencil.axis];
  }

  using PathFlux = double (*)(std::span<const Point> path);

  double intricate_flux(const Pencil& pencil, const Jumps& jumps, Index face, PathFlux flux) const {
    const Point left = jumps.left.at(face);
    const Point right = jumps.right.at(face);
    if (!is_quadratic_) {
      return flux(search_at(pencil, face).turning_points(left.state, right.state, 0));
    }
    const double to_vertex = (right.state - left.state) * left.speed / (left.speed - right.speed);
    const Point vertex{left.state + to_vertex, left.flux + 0.5 * left.speed * to_vertex, 0};
    return flux(std::array{left, vertex, right});
  }

  /// A flux that is a function of the turning points of f, and is upwind where there are none.
  RiemannSolver path_flux(PathFlux flux) const {
    return {[this, flux](const Pencil& pencil, Rows left, Rows right, Span faces) {
      const Jumps jumps = evaluate_jumps(pencil, left, right, faces);
      double* out = pencil.flux[0];
      for_each_pack(faces, [&](Index n) {
        pencil.prefetch(n);
        std::array<double, lanes> fluxes{};  // `out` may hold the left states
        store(fluxes.data(), jumps.upwind_flux(n));
        for_each_face_in(is_intricate(jumps, n), n, faces, [&](Index face) {
          fluxes[face - n] = intricate_flux(pencil, jumps, face, flux);
        });
        store(out + n, load(fluxes.data()));
      });
    }};
  }

  /// Harten and Hyman (1983): a jump with waves both ways is split in two, as by HLL, unless its
  /// speeds fall from the greatest to the least as a plain shock's do.
  RiemannSolver fixed_roe_flux() const {
    return {[this](const Pencil& pencil, Rows left, Rows right, Span faces) {
      const Rows range{range_.data()};
      speed_range(pencil, left, right, faces, range[0], range[1]);
      const Jumps jumps = evaluate_jumps(pencil, left, right, faces);
      for_each_pack(faces, [&](Index n) {
        const Pack least = load(range[0] + n);
        const Pack greatest = load(range[1] + n);
        const Mask is_whole = least >= Pack(0) || greatest <= Pack(0) ||
                              (jumps.left.speed(n) >= greatest && jumps.right.speed(n) <= least);
        const Pack split = (greatest * jumps.left.flux(n) - least * jumps.right.flux(n) +
                            least * greatest * jumps.size(n)) /
                           (greatest - least);
        store(pencil.flux[0] + n, select(is_whole, jumps.upwind_flux(n), split));
      });
    }};
  }

  PencilFormulas speed_;
  PencilFormulas sides_;  ///< f and f′ of the left state, and of the right
  bool is_quadratic_;
  bool is_convex_ = true;
  double small_jump_;  ///< across which f′ is taken to be monotone
  mutable std::vector<IntervalSearch> searches_;
  mutable Buffer range_{2 * Rows::pitch};
};

}  // namespace

Names scalar_fluxes() { return {"exact", "engquist-osher", "hll", "rusanov", "roe"}; }

std::unique_ptr<Law> make_scalar_law(const Grid& grid, const WrittenLaw& written,
                                     const std::array<double, 2>& data) {
  return std::make_unique<ScalarLaw>(grid, written, with_some_width(data));
}

}  // namespace courant
