// A stage in two passes over its pencil instead of five. Neighbouring cells and faces meet in
// registers, so waiting for the cache overlaps with arithmetic. The result is the same to the bit.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "models/hyperbolic/pencil.hpp"

namespace courant {

/// The primitive states on both sides of each face.
struct FaceStates {
  Rows left;
  Rows right;
};

/// From the fields to the faces of a pencil. For a split scheme it fills `pencil.state` too.
using FaceLoader = std::function<FaceStates(const Pencil& pencil, std::span<const Field> fields)>;

/// A Riemann solver that hands its fluxes straight to the cells between the faces.
class DrainingSolver {
 public:
  virtual ~DrainingSolver() = default;

  /// Writes `pencil.state`, `drained`, to the owned cells of `fields`. Returns whether all cells
  /// within `margin` of those are admissible.
  virtual bool update(const Pencil& pencil, FaceStates faces, std::span<Field> fields,
                      Index margin) const = 0;
  /// Writes (dt/h)(F₊ − F₋) to them, `shift` doubles further on.
  virtual void store_outflow(const Pencil& pencil, FaceStates faces, std::span<Field> fields,
                             Index shift) const = 0;
};

struct Shortcut {
  explicit operator bool() const { return solver != nullptr; }

  FaceLoader load_faces;
  std::shared_ptr<const DrainingSolver> solver;
};

}  // namespace courant
