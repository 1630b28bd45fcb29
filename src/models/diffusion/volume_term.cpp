#include "models/diffusion/volume_term.hpp"

#include <cmath>

namespace courant {
namespace {

std::vector<Program::Input> as_rows(const Names& names) {
  std::vector<Program::Input> inputs;
  for (const std::string& name : names) inputs.push_back({name, true});
  return inputs;
}

}  // namespace

VolumeTerm::VolumeTerm(const Terms& terms, const Metric& metric, const Domain& domain,
                       Formula formula, const Varies& varies)
    : terms_(terms),
      metric_(metric),
      domain_(domain),
      formula_(std::move(formula)),
      varies_(varies),
      points_(reduced(domain.unknowns(), varies)),
      uses_field_(terms.uses_field(formula_)),
      quantities_(quantities_in(terms, formula_.expr)),
      sampler_({formula_}, Lattice(metric.block(), points_),
               as_rows(joined({terms.field}, quantities_))),
      probe_(metric.grid(), {formula_.expr}, joined({terms.field}, quantities_)) {}

void VolumeTerm::fill_row(const Instant& instant, const Index3& first, double* row) {
  if (uses_field_) sampler_.set_row(0, instant.state->row(first[1], first[2]) + first[0]);
  for (std::size_t n = 0; n < quantities_.size(); ++n) {
    sampler_.set_row(1 + n,
                     (*instant.quantities)[quantities_[n]].row(first[1], first[2]) + first[0]);
  }
  sampler_.evaluate(first[1], first[2]);
  const double* const values = sampler_.values(0);
  const Index count = points_.count(0);
  domain_.require_finite(formula_, values, first, count, instant.time);
  const Coefficient& shares = domain_.share();
  if (!shares.varies()[0] && shares[first] == 1) {
    std::copy_n(values, count, row);
    return;
  }
  for (Index n = 0; n < count; ++n) {
    const double share = shares[{first[0] + n, first[1], first[2]}];
    row[n] = share == 0 ? 0 : share * values[n];
  }
}

void VolumeTerm::require_positive(const Coefficient& values, double time,
                                  std::string_view advice) const {
  for_each_point(points_, [&](const Index3& point) {
    if (values[point] > 0 || domain_.share()[point] == 0) return;
    throw bad_value(terms_, metric_.grid(), formula_, values[point] / domain_.share()[point],
                    metric_.place(point).position, time, advice);
  });
}

double VolumeTerm::in_cut(const Instant& instant, const Cut& cut) {
  const double share = domain_.share()[cut.point];
  if (share == 0) return 0;
  for (std::size_t n = 0; n < quantities_.size(); ++n) {
    probe_.set(1 + n, instant.quantities->near(quantities_[n], cut.point, cut.centroid.position));
  }
  const double value = probe_.evaluate(cut.centroid, instant.time, {instant.value(cut.point)});
  if (!std::isfinite(value)) {
    throw bad_value(terms_, metric_.grid(), formula_, value, cut.centroid.position, instant.time);
  }
  return share * value;
}

}  // namespace courant
