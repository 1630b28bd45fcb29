// What the layers above know of particular equations and schemes. Only here is a name tested.
#pragma once

#include "models/problem.hpp"

namespace courant {

/// Its fields are the density, the velocity and the pressure, in that order.
inline bool is_gas(const Problem& problem) {
  return problem.equation == "euler" || problem.equation == "lagrangian-gas";
}

/// Unlike `Problem::position_field`, this is known before the case is read.
inline bool has_moving_grid(const Problem& problem) { return problem.equation == "lagrangian-gas"; }

/// A `Law` in conservation form, on the sweep engine.
inline bool is_conservation_law(const Problem& problem) {
  return problem.equation == "euler" || problem.equation == "conservation-law";
}

inline bool is_wave_equation(const Problem& problem) { return problem.equation == "wave"; }

inline bool is_parabolic(const Problem& problem) {
  return problem.equation == "convection-diffusion";
}

inline bool is_elliptic(const Problem& problem) { return problem.equation == "elliptic"; }

inline bool is_eigenvalue_problem(const Problem& problem) {
  return problem.equation == "eigenvalue";
}

inline bool is_incompressible_flow(const Problem& problem) {
  return problem.equation == "navier-stokes";
}

/// Whether a step solves tridiagonal lines along each axis in turn.
inline bool alternates_directions(const Problem& problem) {
  return problem.scheme.starts_with("adi") || problem.scheme == "lod";
}

/// Whether the work of a step grows as the cube of the number of points.
inline bool has_dense_step(const Problem& problem) { return problem.scheme == "precise-exact"; }

inline bool samples_at_random(const Problem& problem) { return problem.scheme == "glimm"; }

inline bool has_net_of_characteristics(const Problem& problem) {
  return problem.scheme == "characteristics";
}

}  // namespace courant
