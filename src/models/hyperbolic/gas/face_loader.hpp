#pragma once

#include "models/hyperbolic/law.hpp"

namespace courant {

/// The gas's `Law::face_loader`.
FaceLoader gas_face_loader(int dimensions, double gamma, FaceValues values, Limiter limiter);

}  // namespace courant
