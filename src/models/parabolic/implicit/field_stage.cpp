#include "models/parabolic/implicit/field_stage.hpp"

#include <fmt/format.h>

#include <cmath>

#include "models/parabolic/enthalpy.hpp"
#include "models/parabolic/implicit/balance.hpp"
#include "models/parabolic/pointwise.hpp"
#include "models/parabolic/vectors.hpp"

namespace courant {
namespace {

/// Every solve lowers its residual this much, so that a slow solution does not pass for steady.
constexpr double least_reduction = 1e-2;
/// How far a solver's error at one point may exceed its tolerance, which is on the 2-norm.
constexpr double error_spread = 1e3;

bool has_diffusivity_at(Discretization& discretization, double level) {
  Field state(discretization.layout());
  for_each_point(discretization.unknowns(), [&](const Index3& point) { state[point] = level; });
  try {
    discretization.stencil(0, &state);
  } catch (const Error&) {
    return false;
  }
  return true;
}

bool is_one_signed(Discretization& discretization) {
  const Terms& terms = discretization.terms();
  return !terms.is_coupled() &&
         std::ranges::any_of(terms.diffusivity,
                             [&](const Formula& k) { return terms.uses_field(k); }) &&
         has_diffusivity_at(discretization, 0) && !has_diffusivity_at(discretization, -1e-30);
}

void drop_negatives(Field& u) {
  for (Index i = 0; i < u.layout().size; ++i) u.storage()[i] = std::max(u.storage()[i], 0.0);
}

}  // namespace

Kinks kinks_of(const SemiDiscrete& system, std::size_t field) {
  const Terms& terms = system.discretization(field).terms();
  if (system.enthalpy(field) != nullptr || has_kinked_diffusivity(terms) ||
      has_switched_supply(terms)) {
    return Kinks::expected;
  }
  return may_have_kinks(terms) ? Kinks::possible : Kinks::none;
}

FieldStage::FieldStage(SemiDiscrete& system, std::size_t field, SolverChoice choice)
    : system_(system),
      field_(field),
      choice_(std::move(choice)),
      terms_(system.discretization(field).terms()),
      is_one_signed_(is_one_signed(system.discretization(field))),
      is_closed_(is_closed(terms_)),
      enthalpy_(system.enthalpy(field)),
      kinks_(kinks_of(system, field)) {
  if (kinks_ != Kinks::none && !terms_.is_coupled()) {
    limiter_.emplace(system.block(), system.discretization(field));
  }
  system.block().communicator().agree([&] {
    defect_ = Field(layout());
    correction_ = Field(layout());
  });
}

void FieldStage::pose(double time, double tau, const Field& base) {
  if (tau != tau_ || (time != time_ && !system_.has_constant_operator())) {
    solver_.reset();
    jacobian_.reset();
  }
  time_ = time;
  tau_ = tau;
  base_ = &base;
}

void FieldStage::solve_linearized(const Vectors& about, Linearization linearization, Field& u) {
  const auto [defect, content] = find_defect(about, u, defect_);
  if (!std::isfinite(defect + content)) {
    throw numerical_failure(fmt::format(
        "{} has blown up.\n  Take smaller steps; if it still does, the equation's own solution "
        "grows without bound.",
        terms_.field));
  }
  prepare(about, linearization);
  const double share = defect == 0 ? 1 : defect / (defect + content);
  tally_.residual = share * solve_jacobian(correction_, std::min(choice_.linear.tolerance / share,
                                                                 least_reduction));
  add_scaled(u, 1, correction_);
  if (is_closed_ && !choice_.is_tridiagonal) {
    courant::residual(jacobian_->stencil, defect_, correction_, defect_);
    const double factor =
        imbalance(block(), system_.capacity(field_, time_, about), tau_, defect_, u);
    if (system_.is_linear() || std::abs(factor) < error_spread * choice_.linear.tolerance) {
      add_magnitude(u, factor);
    }
  }
  if (is_one_signed_) remove_undershoot(u);
  tally_.method = solver_->description();
  if (system_.is_linear()) return;
  ++tally_.nonlinear_iterations;
  tally_.method.insert(
      0, linearization == Linearization::frozen ? "lagged, with " : "linearized, with ");
}

void FieldStage::iterate(Vectors& scratch, Field& u) {
  scratch_ = &scratch;
  // `sor-newton` would carry its estimate of ω over from the last solve.
  if (!iteration_ || choice_.nonlinear == NonlinearMethod::sor_newton) {
    tally_ = tally();
    iteration_ = make_nonlinear_solver(*this, choice_);
  }
  iteration_->solve(u);
  if (is_one_signed_) remove_undershoot(u);
  // With kinks the residual has fallen by the tolerance, and scaling u could cross a peak of m.
  if (!is_closed_ || kinks_ == Kinks::expected) return;
  residual(u, defect_);
  const double factor =
      imbalance(block(), system_.capacity(field_, time_, scratch), tau_, defect_, u);
  if (std::abs(factor) < error_spread * choice_.linear.tolerance) add_magnitude(u, factor);
}

void FieldStage::filter(const Vectors& about, Linearization linearization, Field& error) {
  const Coefficient one(1);
  const Coefficient& capacity = enthalpy_ != nullptr ? one : system_.capacity(field_, time_, about);
  for_each_pack_of(block(), capacity, error, [&](Index at, const Pack& m, const Mask& is_owned) {
    store(defect_.data() + at, select(is_owned, m * load(error.data() + at) / tau_, Pack(0)));
  });
  prepare(about, linearization);
  solve_jacobian(error, least_reduction);
}

SolverTally FieldStage::tally() const { return iteration_ ? tally_ + iteration_->tally() : tally_; }

void FieldStage::residual(const Field& u, Field& r) {
  if (enthalpy_ != nullptr) return find_enthalpy_defect(admitted(u), u, r);
  find_defect(admitted(u), u, r);
}

void FieldStage::limit_step(const Field& u, Field& step, Index idle) {
  if (!limiter_) return;
  FieldIntegral* const heat =
      enthalpy_ != nullptr ? &system_.held(field_, time_, admitted(u)).integral() : nullptr;
  limiter_->limit(time_, u, step, idle, tau_, heat);
}

bool FieldStage::crosses_pole(const Field& from, const Field& to) {
  return limiter_ && limiter_->crosses_pole(time_, from, to);
}

void FieldStage::find_enthalpy_defect(const Vectors& about, const Field& u, Field& r) {
  const Field& seen = about[field_];
  system_.held(field_, time_, about).between(time_, system_.origin()[field_], seen, correction_);
  if (is_one_signed_) {  // H goes on below zero with its last slope
    r.copy_from(u);
    add_scaled(r, -1, seen);
    add_product(correction_, 1, system_.step_capacity(field_, time_, about), r);
  }
  add_scaled(correction_, -1, *base_);
  system_.residual(field_, time_, about, r);
  add_scaled(r, -1 / tau_, correction_);
}

std::unique_ptr<Linearized> FieldStage::linearize(const Field& u, Linearization linearization) {
  return shifted(admitted(u), linearization);
}

std::array<double, 2> FieldStage::find_defect(const Vectors& about, const Field& u, Field& r) {
  const Stencil& a = system_.stencil(field_, time_, about);
  courant::residual(a, system_.right_side(field_, time_, about), about[field_], r);
  const double* now = u.data();
  const double* base = base_->data();
  double* out = r.data();
  const Pack inverse(1 / tau_);
  Pack defects(0);
  Pack contents(0);
  for_each_pack_of(block(), system_.capacity(field_, time_, about), u,
                   [&](Index at, const Pack& m, const Mask& is_owned) {
                     const Pack shift = select(is_owned, m * inverse, Pack(0));
                     const Pack value = load(now + at);
                     const Pack defect = load(out + at) - shift * (value - load(base + at));
                     store(out + at, defect);
                     defects += defect * defect;
                     contents += (shift * value) * (shift * value);
                   });
  std::array sums{lane_sum(defects), lane_sum(contents)};
  block().communicator().reduce(sums, {});
  return {std::sqrt(sums[0]), std::sqrt(sums[1])};
}

std::unique_ptr<Linearized> FieldStage::shifted(const Vectors& about, Linearization linearization) {
  Stencil jacobian = system_.shifted_stencil(field_, time_, about, tau_, linearization);
  if (linearization == Linearization::newton && enthalpy_ == nullptr &&
      terms_.uses_field(terms_.capacity)) {
    add_capacity_slope(jacobian.reaction, system_.capacity_slope(field_, time_, about),
                       about[field_], *base_, tau_, jacobian.unknowns);
  }
  return std::make_unique<Linearized>(
      Linearized{nullptr, std::move(jacobian),
                 system_.shifted_rediscretization(field_, time_, about, tau_, linearization)});
}

void FieldStage::prepare(const Vectors& about, Linearization linearization) {
  if (solver_ && system_.is_linear() && !has_learnt(*solver_, choice_.linear, fresh_description_)) {
    return;
  }
  solver_.reset();
  if (!jacobian_ || !system_.is_linear()) jacobian_ = shifted(about, linearization);
  solver_ = make_linear_solver(*jacobian_, choice_);
  fresh_description_ = solver_->description();
}

double FieldStage::solve_jacobian(Field& x, double tolerance) {
  x.fill(0);
  const SolveReport report = solver_->solve(defect_, x, tolerance);
  tally_.iterations += report.iterations;
  if (!report.converged) throw not_converged(choice_.linear, solver_->description(), report);
  return report.residual;
}

/// Iterates dip below zero ahead of a front. There the equation is continued with K = 0.
const Vectors& FieldStage::admitted(const Field& u) {
  Field& seen = (*scratch_)[field_];
  seen.copy_from(u);
  if (is_one_signed_) drop_negatives(seen);
  return *scratch_;
}

void FieldStage::remove_undershoot(Field& u) const {
  const auto [least, most] = std::minmax_element(u.storage(), u.storage() + u.layout().size);
  std::array extremes{-*least, *most};
  block().communicator().reduce({}, extremes);
  if (extremes[0] > std::min(error_spread * choice_.linear.tolerance, 1e-3) * extremes[1]) {
    throw numerical_failure(fmt::format(
        "{} has fallen to {:.3g}, but {} is negative or has no value below zero.\n  Check the "
        "source and the sides, or write the diffusivity with abs({}).",
        terms_.field, -extremes[0], terms_.diffusivity[0].origin, terms_.field));
  }
  drop_negatives(u);
}

}  // namespace courant
