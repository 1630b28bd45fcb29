#pragma once

#include <memory>
#include <span>

#include "models/diffusion/discretization.hpp"

namespace courant {

class FluxTerm;
struct FluxState;

/// The terms div f of all the fields, to be added to what their Discretizations give. For a field
/// without one, nothing is added. `u` has a vector per field. Everything is collective.
class Fluxes {
 public:
  /// `block` and `rest`, which has the other terms of each field, must outlive it.
  Fluxes(const Block& block, std::vector<Discretization*> rest);
  ~Fluxes();

  bool has_term(std::size_t field) const { return terms_[field] != nullptr; }
  /// Returns whether the terms change with it.
  bool set_step(double dt);

  void add_to_residual(std::size_t field, double time, std::span<const Field> u, Field& r);
  /// An empty `u` stands for zero, about which a linear flux gives the same at any state.
  void add_to_right_side(std::size_t field, double time, std::span<const Field> u, Field& b);
  void add_to_stencil(std::size_t field, double time, std::span<const Field> u,
                      Linearization linearization, Stencil& a);
  /// The same for the stencil `a` of a coarser `level`.
  void add_to_coarse_stencil(std::size_t field, double time, std::span<const Field> u,
                             Linearization linearization, const Discretization& level, Stencil& a);

  std::vector<std::string> take_warnings();

 private:
  std::vector<Terms> all_terms() const;
  FluxState state_of(double time, std::span<const Field> u);

  const Block& block_;
  std::vector<Discretization*> rest_;
  std::vector<std::unique_ptr<FluxTerm>> terms_;
  std::vector<Field> state_;
  double step_ = 0;
  bool has_warned_ = false;
};

/// `terms` for asking what is nonlinear and what changes: a flux whose discrete form is linear in
/// the only field does not use that field in them, and one that uses the step changes in time.
Terms with_flux_as_coefficient(Terms terms);

}  // namespace courant
