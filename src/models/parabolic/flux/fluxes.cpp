#include "models/parabolic/flux/fluxes.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "models/parabolic/flux/flux_term.hpp"
#include "models/parabolic/nearest_points.hpp"

namespace courant {
namespace {

Field sampled_on(const Block& coarse, const Block& fine, const Field& values) {
  const std::array from{nearest_points(coarse, fine, 0, 0.75),
                        nearest_points(coarse, fine, 1, 0.75),
                        nearest_points(coarse, fine, 2, 0.75)};
  Field sampled(Layout(coarse.count(), coarse.dimensions(), 1));
  for_each_point(coarse.box(), [&](const Index3& p) {
    sampled[p] = values[{from[0][p[0]], from[1][p[1]], from[2][p[2]]}];
  });
  return sampled;
}

/// Puts −∞ at the points that are neither in the region nor the unknowns of cut cells.
void mark_missing(const Discretization& domain, Field& values) {
  if (!domain.terms().region) return;
  for_each_point(domain.layout().box(), [&](const Index3& point) {
    const bool is_unknown = domain.unknowns().contains(point) && domain.share()[point] > 0;
    if (!is_unknown && domain.is_outside(point)) values[point] = -HUGE_VAL;
  });
}

}  // namespace

Fluxes::Fluxes(const Block& block, std::vector<Discretization*> rest)
    : block_(block), rest_(std::move(rest)), terms_(rest_.size()) {
  block.communicator().agree([&] {
    for (std::size_t field = 0; field < rest_.size(); ++field) {
      if (!has_any_flux(rest_[field]->terms())) continue;
      terms_[field] = std::make_unique<FluxTerm>(block, all_terms(), field, *rest_[field]);
      while (state_.size() < rest_.size()) state_.emplace_back(rest_[field]->layout());
    }
  });
}

Fluxes::~Fluxes() = default;

std::vector<Terms> Fluxes::all_terms() const {
  std::vector<Terms> terms;
  terms.reserve(rest_.size());
  for (const Discretization* field : rest_) terms.push_back(field->terms());
  return terms;
}

bool Fluxes::set_step(double dt) {
  const bool is_used = rest_.front()->terms().convection == Convection::modified_central;
  return std::exchange(step_, dt) != dt && is_used;
}

FluxState Fluxes::state_of(double time, std::span<const Field> u) {
  for (std::size_t field = 0; field < state_.size(); ++field) {
    u.empty() ? state_[field].fill(0) : state_[field].copy_from(u[field]);
    rest_[field]->fill_fixed(time, state_[field]);
    mark_missing(*rest_[field], state_[field]);
  }
  Halo(block_).exchange(state_);
  return {time, step_, state_};
}

void Fluxes::add_to_residual(std::size_t field, double time, std::span<const Field> u, Field& r) {
  if (has_term(field)) terms_[field]->add_to_residual(state_of(time, u), r);
}

void Fluxes::add_to_right_side(std::size_t field, double time, std::span<const Field> u, Field& b) {
  if (u.empty()) return add_to_residual(field, time, u, b);
  if (has_term(field)) terms_[field]->add_to_right_side(state_of(time, u), u[field], b);
}

void Fluxes::add_to_stencil(std::size_t field, double time, std::span<const Field> u,
                            Linearization linearization, Stencil& a) {
  if (has_term(field)) terms_[field]->add_to_stencil(state_of(time, u), linearization, a);
}

void Fluxes::add_to_coarse_stencil(std::size_t field, double time, std::span<const Field> u,
                                   Linearization linearization, const Discretization& level,
                                   Stencil& a) {
  if (!has_term(field)) return;
  std::vector<Field> sampled;
  for (const Field& values : state_of(time, u).fields) {
    sampled.push_back(sampled_on(*a.block, block_, values));
  }
  Halo(*a.block).exchange(sampled);
  // Coarse cells have large Péclet numbers, at which only monotone schemes can be smoothed.
  std::vector<Terms> terms = all_terms();
  Convection& convection = terms[field].convection;
  if (convection == Convection::central || uses_means(convection)) {
    convection = Convection::exponential;
  }
  FluxTerm(*a.block, std::move(terms), field, level)
      .add_to_stencil({time, step_, sampled}, linearization, a);
}

std::vector<std::string> Fluxes::take_warnings() {
  for (std::size_t field = 0; field < terms_.size() && !has_warned_; ++field) {
    if (!has_term(field) || !terms_[field]->was_undefined()) continue;
    has_warned_ = true;
    const Terms& terms = rest_[field]->terms();
    return {fmt::format(
        "in the equation of {}, {} plus scheme.shift changes sign between two points. The "
        "generalized mean is not defined there, so the arithmetic mean is used.\n"
        "  Choose a shift that keeps the sum of one sign.",
        terms.field, terms.convection == Convection::gms1 ? "the flux" : "a field")};
  }
  return {};
}

Terms with_flux_as_coefficient(Terms terms) {
  if (terms.convection == Convection::modified_central && has_any_flux(terms)) {
    terms.reaction.expr = terms.reaction.expr + Expr::variable("t");
  }
  if (terms.fields.size() > 1 || uses_means(terms.convection)) return terms;
  for (Formula& flux : terms.flux) {
    if (!is_linear_in(flux.expr, terms.field)) continue;
    flux.expr = flux.expr.substitute({{terms.field, Expr::variable("#any")}});
  }
  return terms;
}

}  // namespace courant
