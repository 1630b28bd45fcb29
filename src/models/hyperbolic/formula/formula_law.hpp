#pragma once

#include <array>
#include <memory>
#include <vector>

#include "models/hyperbolic/formula/pencil_formulas.hpp"

namespace courant {

/// The fields and the flux of q_t + div f(q, x, t) = s, as a case writes them.
struct WrittenLaw {
  Names fields;
  std::array<std::vector<Formula>, 3> flux;  ///< per axis in use, one per field
  /// Of a quasilinear system, whose flux is 0: A in q_t + A q_x, which stands for the Jacobian.
  std::array<std::vector<Expr>, 3> matrix{};

  /// ∂f_i/∂q_j along `axis`, row by row.
  std::vector<Expr> jacobian(int axis) const;
};

/// Names that no case can spell, for a second state or a vector beside the `fields`.
Names second_names(const Names& fields);

/// `formulas` of the fields, followed by the same of their `second_names`.
std::vector<Expr> on_both_sides(const std::vector<Expr>& formulas, const Names& fields);

/// The symbols of a law whose fields are its conserved variables.
LawFormulas formulas_of(const WrittenLaw& written, const std::array<Expr, 3>& speed);

class FormulaSurvey;

/// What scalar laws and systems given by formulas share. The fields are the conserved variables,
/// so a pencil's `primitive` equals its `state`, in the order of the fields along every axis.
class FormulaLaw : public Law {
 public:
  /// `speed` is the greatest magnitude of a wave's speed along each axis, in the fields, or a close
  /// bound on it. It is NaN where the law is not hyperbolic.
  FormulaLaw(const Grid& grid, WrittenLaw written, const std::array<Expr, 3>& speed);
  ~FormulaLaw() override;

  const WrittenLaw& written() const { return written_; }

  int component(int /*axis*/, int row) const override { return row; }
  RiemannSolver positive_flux() const override { return rusanov_flux(); }

  void load_pencil(const Pencil& pencil, std::span<const Field> fields) const override;
  void predict_faces(const Pencil& pencil, Limiter limiter, Span cells) const override;
  void physical_flux(const Pencil& pencil, Rows states, Rows out, Span span,
                     At place) const override;
  void apply_jacobian(const Pencil& pencil, Rows states, Rows vectors, Rows out, Span span,
                      At place) const override;
  /// Marks what is not finite.
  bool mark_inadmissible(const Pencil& pencil, Rows state, Span cells,
                         double* marks) const override;
  /// Its `fault` names a flux or a speed that is not finite, with the place.
  Survey survey(const Block& block, std::span<const Field> state, CourantNorm norm,
                double time) const override;

 protected:
  /// Bounds on the speeds of the waves between `left` and `right`, on the packs of `faces`.
  virtual void bound_speeds(const Pencil& pencil, Rows left, Rows right, Span faces,
                            double* slowest, double* fastest) const = 0;

  RiemannSolver hll_flux() const;
  RiemannSolver rusanov_flux() const;

 private:
  /// The flux of one mean state between the bounds; if `is_symmetric`, they are ± the greater.
  RiemannSolver two_wave_flux(bool is_symmetric) const;

  WrittenLaw written_;
  PencilFormulas flux_;
  PencilFormulas face_fluxes_;  ///< of the states on both sides
  PencilFormulas jacobian_product_;
  mutable Buffer bounds_{2 * Rows::pitch};
  mutable std::unique_ptr<FormulaSurvey> survey_;  ///< of the block last surveyed
};

}  // namespace courant
