#include "models/diffusion/volume_term.hpp"

#include <cmath>

namespace courant {

VolumeTerm::VolumeTerm(const Terms& terms, const Metric& metric, const Domain& domain,
                       Formula formula, const Varies& varies)
    : terms_(terms),
      metric_(metric),
      domain_(domain),
      formula_(std::move(formula)),
      varies_(varies),
      points_(reduced(domain.unknowns(), varies)),
      uses_field_(terms.uses_field(formula_)),
      sampler_({formula_}, Lattice(metric.block(), points_), {{terms.field, true}}),
      probe_(metric.grid(), {formula_.expr}, {terms.field}) {}

void VolumeTerm::fill_row(const Instant& instant, const Index3& first, double* row) {
  if (uses_field_) sampler_.set_row(0, instant.state->row(first[1], first[2]) + first[0]);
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

double VolumeTerm::in_cut(const Instant& instant, const Cut& cut) {
  const double share = domain_.share()[cut.point];
  if (share == 0) return 0;
  const double value = probe_.evaluate(cut.centroid, instant.time, {instant.value(cut.point)});
  if (!std::isfinite(value)) {
    throw bad_value(terms_, metric_.grid(), formula_, value, cut.centroid.position, instant.time);
  }
  return share * value;
}

}  // namespace courant
