// On a mapped grid the state keeps Cartesian velocities, and each face has a frame of its own. A
// scheme gives each flux in that frame, so the gas's flux functions serve unchanged.
#pragma once

#include "models/hyperbolic/gas/ideal_gas.hpp"
#include "models/hyperbolic/law.hpp"

namespace courant {

template <int D>
using Vector = std::array<Pack, D>;

template <int D>
Vector<D> load_vector(Rows rows, Index n) {
  Vector<D> vector;
  for (int d = 0; d < D; ++d) vector[d] = load(rows[d] + n);
  return vector;
}

template <std::size_t D>
void store_vector(const std::array<Pack, D>& vector, Rows rows, Index n) {
  for (int d = 0; d < int{D}; ++d) store(rows[d] + n, vector[d]);
}

/// Rows beside a pencil's. Vectors are in the order of its velocities.
struct FaceFrames {
  Rows normal;             ///< of unit length, toward the next cell
  Rows gradient;           ///< per cell: dt times its mean face vector, over its volume
  double* wall = nullptr;  ///< per face: 1 if a wall lies above it, −1 if below, else 0
  Rows left;               ///< the states that `turn_to_faces` gives
  Rows right;
};

/// A unit normal and its tangents, which vary continuously with it as far as a sphere allows.
template <int D>
class Frame {
 public:
  explicit Frame(const Vector<D>& n) {
    axes_[0] = n;
    if constexpr (D == 2) axes_[1] = {-n[1], n[0]};
    if constexpr (D == 3) {
      // The shortest rotation to n from the first axis or, if that is far, from its opposite.
      const Pack sign = select(n[0] < Pack(-0.5), Pack(-1), Pack(1));
      const Pack scale = 1.0 / (1.0 + sign * n[0]);
      const Pack mixed = -scale * n[1] * n[2];
      axes_[1] = {-n[1], sign * (1.0 - scale * n[1] * n[1]), sign * mixed};
      axes_[2] = {-sign * n[2], mixed, 1.0 - scale * n[2] * n[2]};
    }
  }

  Primitive<D> local(const Primitive<D>& w) const {
    return Primitive<D>::of(
        [&](int c) { return c == 0 || c == D + 1 ? w[c] : dot(axes_[c - 1], w.velocity); });
  }

  Conserved<D> cartesian(const Conserved<D>& flux) const {
    return Conserved<D>::of([&](int c) {
      if (c == 0 || c == D + 1) return flux[c];
      Pack sum = flux.momentum[0] * axes_[0][c - 1];
      for (int d = 1; d < D; ++d) sum += flux.momentum[d] * axes_[d][c - 1];
      return sum;
    });
  }

 private:
  std::array<Vector<D>, D> axes_;
};

/// Puts the primitive states on both sides of `faces` in the `left` and `right` of the frames.
void turn_to_faces(const Pencil& pencil, Rows left, Rows right, Span faces);

/// `solver` for states with Cartesian velocities. At a wall it meets the inner state's image.
RiemannSolver in_face_frames(RiemannSolver solver);

}  // namespace courant
