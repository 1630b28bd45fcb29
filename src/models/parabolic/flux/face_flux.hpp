// The flux through a face by each `Convection`, as expressions.
#pragma once

#include "models/parabolic/flux/face_state.hpp"

namespace courant {

/// The variable for the time step, which `modified-central` uses.
constexpr const char* step_variable = "#step";

/// A flux between the field's values a and b. Frozen, it changes as speed·a + lean·(b − a) does.
struct FaceFlux {
  Expr value;
  Expr speed;
  Expr lean;
  Expr is_undefined = 0;  ///< a generalized mean was given arguments of opposite signs
};

/// The flux of `field`, as the point at the segment's `end` takes it. Only `allen-southwell`, which
/// is not conservative, makes a difference between the ends.
FaceFlux face_flux(const std::vector<Terms>& fields, std::size_t field, const Grid& grid,
                   const FaceState& face, int end);

bool uses_means(Convection convection);
/// Whether `expr` is a coefficient times `variable`, plus a part without it.
bool is_linear_in(const Expr& expr, const std::string& variable);

}  // namespace courant
