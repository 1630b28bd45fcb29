#include "models/hyperbolic/curved/face_frames.hpp"

namespace courant {
namespace {

template <int D>
[[gnu::flatten]] void turn_states(const FaceFrames frames, Rows left, Rows right, Span faces) {
  for_each_pack(faces, [&](Index n) {
    const Frame<D> frame(load_vector<D>(frames.normal, n));
    frame.local(Primitive<D>::load_from(left, n)).store_to(frames.left, n);
    frame.local(Primitive<D>::load_from(right, n)).store_to(frames.right, n);
  });
}

void mirror_at_walls(const FaceFrames& frames, int components, Span faces) {
  for_each_pack(faces, [&](Index n) {
    const Pack wall = load(frames.wall + n);
    if (all(wall == Pack(0))) return;
    for (int c = 0; c < components; ++c) {
      const double sign = c == 1 ? -1 : 1;
      const Pack left = load(frames.left[c] + n);
      const Pack right = load(frames.right[c] + n);
      store(frames.left[c] + n, select(wall < Pack(0), sign * right, left));
      store(frames.right[c] + n, select(wall > Pack(0), sign * left, right));
    }
  });
}

}  // namespace

void turn_to_faces(const Pencil& pencil, Rows left, Rows right, Span faces) {
  (pencil.components == 4 ? turn_states<2> : turn_states<3>)(*pencil.frames, left, right, faces);
}

RiemannSolver in_face_frames(RiemannSolver solver) {
  solver.solve = [solve = solver.solve](const Pencil& pencil, Rows left, Rows right, Span faces) {
    turn_to_faces(pencil, left, right, faces);
    mirror_at_walls(*pencil.frames, pencil.components, faces);
    solve(pencil, pencil.frames->left, pencil.frames->right, faces);
  };
  solver.draining = nullptr;
  return solver;
}

}  // namespace courant
