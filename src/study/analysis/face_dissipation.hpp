#pragma once

#include <functional>
#include <span>

#include "grid/block.hpp"
#include "models/model.hpp"

namespace courant {

struct HyperbolicSettings;

/// One wave of the jump at a face. With the flux written as F = ½(f_L + f_R) − ½ Σ Q_k α_k r_k,
/// its `damping` is Q_k, less the a_k² dt/h that a step in one stage needs for second order.
struct FaceWave {
  Index3 below{};  ///< the cell
  int number = 0;  ///< in the order of speed
  double damping = 0;
  double left_speed = 0;
  double right_speed = 0;
  double fastest = 0;  ///< of all the waves on either side
};

/// Runs the scheme's own fluxes on `state` along `axis`, and visits each wave that is a fair part
/// of the jump between two cells. A flux that reads further than those is meant to leave smooth
/// data undamped, so its waves count only where they are twice those on the faces beside.
void measure_face_waves(const Block& block, const HyperbolicSettings& settings,
                        std::span<Field> state, int axis, const Step& step,
                        const std::function<void(const FaceWave&)>& visit);

}  // namespace courant
