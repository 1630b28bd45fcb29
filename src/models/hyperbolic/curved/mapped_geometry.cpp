// Finite volumes on a mapped grid: V dq/dt = −Σ f·S, over the outward vectors S of a cell's faces.
#include <algorithm>
#include <utility>

#include "models/hyperbolic/curved/face_frames.hpp"
#include "models/hyperbolic/curved/geometries.hpp"
#include "models/hyperbolic/curved/slip_walls.hpp"
#include "models/hyperbolic/gas/gas_law.hpp"

namespace courant {
namespace {

template <int D>
class MappedGeometry final : public Geometry {
 public:
  MappedGeometry(const Block& block, const HyperbolicSettings& settings)
      : law_(*settings.law),
        gas_(gamma_of(law_)),
        metrics_(block, settings.scheme.ghosts()),
        walls_(block, metrics_, settings),
        scratch_((5 * D + 11) * Rows::pitch) {
    double* next = scratch_.data() + Rows::pitch;  // neighbours are read before entry 0
    const auto take = [&](Index rows) {
      return Rows{std::exchange(next, next + rows * Rows::pitch)};
    };
    frames_ = {take(D), take(D), take(1).data, take(D + 2), take(D + 2)};
    vectors_ = take(D);
    for (double** row : {&area_, &solid_, &per_volume_, &per_width_}) *row = take(1).data;
    if (!settings.scheme.is_split()) return;
    for (int c = 0; c < D + 2; ++c) start_.emplace_back(metrics_.volume().layout());
  }

  bool needs_start_of_step() const override { return true; }

  void begin_step(std::span<const Field> state) override {
    for (int c = 0; c < D + 2; ++c) start_[c].copy_from(state[c]);
  }

  void adjust_ghosts(std::span<Field> state, int axis, const SplitTime& time) override {
    walls_.fill(state, axis, time);
  }

  void integrate(Pencil& pencil, const FaceFluxes& fluxes, Span faces, Timing /*timing*/) override {
    load_faces(pencil);
    shape_cells(pencil);
    pencil.frames = &frames_;
    pencil.ratio = per_width_;
    fluxes(pencil, faces);
    pencil.ratio = per_volume_;
    weigh_fluxes(pencil.flux, faces);
    if (!start_.empty()) balance_sweep(pencil);
  }

  FaceVectors face_vectors(const Pencil& pencil) override {
    return {D, vectors_.shifted(-pencil.stride), vectors_};
  }

  void adjust_survey(std::span<const Field> state, CourantNorm norm,
                     Survey& survey) const override {
    std::array<long double, D + 2> totals{};
    Pack fastest(0);
    const Layout& layout = metrics_.volume().layout();
    for_each_row(layout.box(), [&](Index j, Index k) {
      auto sums = Conserved<D>::of([](int) { return Pack(0); });
      for (Index i = 0; i < layout.count[0]; i += lanes) {
        const Index at = layout.offset({i, j, k});
        const Mask in_row = first_lanes(layout.count[0] - i);
        const auto q = Conserved<D>::of([&](int c) { return load(state[c].data() + at); });
        const Pack volume = load(metrics_.volume().data() + at);
        sums =
            sums + Conserved<D>::of([&](int c) { return select(in_row, volume * q[c], Pack(0)); });
        fastest = max(fastest, select(in_row, swept_volume(q, at, norm) / volume, Pack(0)));
      }
      for (int c = 0; c < D + 2; ++c) totals[c] += lane_sum(sums[c]);
    });
    for (int c = 0; c < D + 2; ++c) survey.totals[c] = static_cast<double>(totals[c]);
    std::array<double, lanes> rates{};
    store(rates.data(), fastest);
    if (survey.step_limit > 0) survey.step_limit = 1 / std::ranges::max(rates);
  }

 private:
  /// |v·S| + c|S| for the mean face vector S along each axis, of the cells at the offset `at`.
  Pack swept_volume(const Conserved<D>& q, Index at, CourantNorm norm) const {
    const Primitive<D> w = gas_.primitive(q);
    const Pack sound = gas_.sound_speed(w);
    Pack swept(0);
    for (int axis = 0; axis < D; ++axis) {
      Vector<D> mean;
      for (int d = 0; d < D; ++d) {
        const Field& face = metrics_.face(axis, d);
        mean[d] =
            0.5 * (load(face.data() + at) + load(face.data() + at - face.layout().stride[axis]));
      }
      const Pack along = abs(dot(w.velocity, mean)) + sound * sqrt(dot(mean, mean));
      swept = norm == CourantNorm::sum ? swept + along : max(swept, along);
    }
    return swept;
  }

  [[gnu::flatten]] void load_faces(const Pencil& pencil) const {
    std::array<const Field*, D + 2> fields{&metrics_.volume(), &walls_.solid()};
    for (int d = 0; d < D; ++d) {
      fields[2 + d] = &metrics_.face(pencil.axis, law_.component(pencil.axis, 1 + d) - 1);
    }
    const double dt = pencil.dt;
    pencil.gather_from(0, fields, [&](Index n, auto read) {
      store(per_volume_ + n, dt / read(0));
      store(solid_ + n, read(1));
      Vector<D> face;
      for (int d = 0; d < D; ++d) face[d] = read(2 + d);
      store_vector(face, vectors_, n);
      const Pack area = sqrt(dot(face, face));
      store(area_ + n, area);
      // Any unit vector will do for a face that has collapsed.
      const Pack scale = 1.0 / area;
      for (int d = 0; d < D; ++d) {
        store(frames_.normal[d] + n, select(area > Pack(0), scale * face[d], Pack(d == 0 ? 1 : 0)));
      }
    });
  }

  [[gnu::flatten]] void shape_cells(const Pencil& pencil) const {
    const Index stride = pencil.stride;
    for_each_pack(pencil.with_ghosts(), [&](Index n) {
      const Pack half = 0.5 * load(per_volume_ + n);
      Vector<D> gradient;
      for (int d = 0; d < D; ++d) {
        gradient[d] = half * (load(vectors_[d] + n) + load(vectors_[d] + n - stride));
      }
      store_vector(gradient, frames_.gradient, n);
      store(per_width_ + n, sqrt(dot(gradient, gradient)));
      store(frames_.wall + n, load(solid_ + n + stride) - load(solid_ + n));
    });
  }

  /// Only pressure acts through a wall.
  [[gnu::flatten]] void weigh_fluxes(Rows flux, Span faces) const {
    for_each_pack(faces, [&](Index n) {
      const Pack area = load(area_ + n);
      const Pack opening = select(load(frames_.wall + n) == Pack(0), area, Pack(0));
      const auto local =
          Conserved<D>::of([&](int c) { return (c == 1 ? area : opening) * load(flux[c] + n); });
      Frame<D>(load_vector<D>(frames_.normal, n)).cartesian(local).store_to(flux, n);
    });
  }

  /// A cell's two faces along one axis differ, so a sweep alone would change a uniform flow. Each
  /// sweep therefore adds back f(qⁿ)·(S₊ − S₋); over the axes these terms cancel.
  [[gnu::flatten]] void balance_sweep(const Pencil& pencil) const {
    std::array<const Field*, D + 2> fields{};
    for (int c = 0; c < D + 2; ++c) fields[c] = &start_[law_.component(pencil.axis, c)];
    const Index stride = pencil.stride;
    const Rows remainder = pencil.remainder;
    pencil.gather_from(0, fields, [&](Index n, auto read) {
      const auto q = Conserved<D>::of(read);
      const Primitive<D> w = gas_.primitive(q);
      Vector<D> gap;
      for (int d = 0; d < D; ++d) gap[d] = load(vectors_[d] + n - stride) - load(vectors_[d] + n);
      const Pack flow = dot(w.velocity, gap);
      Conserved<D> flux = flow * q;
      for (int d = 0; d < D; ++d) flux.momentum[d] += w.p * gap[d];
      flux.energy += w.p * flow;
      flux.store_to(remainder, n);
    });
  }

  const Law& law_;
  IdealGas<D> gas_;
  Metrics metrics_;
  SlipWalls walls_;
  std::vector<Field> start_;  ///< qⁿ, if the scheme is split

  Buffer scratch_;
  FaceFrames frames_;
  Rows vectors_;  ///< S
  double* area_ = nullptr;
  double* solid_ = nullptr;
  double* per_volume_ = nullptr;  ///< dt over each cell's volume
  double* per_width_ = nullptr;   ///< and over its width between the two faces
};

}  // namespace

std::unique_ptr<Geometry> make_mapped_geometry(const Block& block,
                                               const HyperbolicSettings& settings) {
  if (block.dimensions() == 2) return std::make_unique<MappedGeometry<2>>(block, settings);
  return std::make_unique<MappedGeometry<3>>(block, settings);
}

}  // namespace courant
