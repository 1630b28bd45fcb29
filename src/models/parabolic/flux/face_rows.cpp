#include "models/parabolic/flux/face_rows.hpp"

#include <cmath>

namespace courant {
namespace {

// The sampler's extra inputs; the last is the first of a pair for each field.
enum Input : std::size_t { step_input, length_input, first_value_input };

bool is_on_side(const FaceState& face) { return face.fraction != 0.5; }

/// The `total` and `across` of a Passage.
Both<Expr> linearized(const FaceFlux& flux, const FaceState& face, std::size_t field,
                      const Both<std::string>& own_and_other, Detail detail) {
  const auto slope = [&](auto&& derivative) {
    if (detail == Detail::newton) return derivative(flux.value);
    const Expr a = derivative(face.ends[0][field]);
    return flux.speed * a + flux.lean * (derivative(face.ends[1][field]) - a);
  };
  const auto by_own = [&](const Expr& expr) { return expr.derivative(own_and_other[0]); };
  const auto by_other = [&](const Expr& expr) { return expr.derivative(own_and_other[1]); };
  if (is_on_side(face)) return {flux.speed, flux.speed - slope(by_own)};
  return {slope([&](const Expr& expr) { return by_own(expr) + by_other(expr); }), slope(by_other)};
}

std::vector<Formula> output_formulas(const std::vector<Terms>& fields, std::size_t field,
                                     const Grid& grid, const FaceState& face, Detail detail) {
  const std::string& name = fields[field].field;
  const Both<FaceFlux> fluxes{face_flux(fields, field, grid, face, 0),
                              face_flux(fields, field, grid, face, 1)};
  std::vector<Expr> outputs{fluxes[0].value, fluxes[1].value, fluxes[0].is_undefined};
  for (const Detail kind : {Detail::frozen, Detail::newton}) {
    for (int end = 0; kind <= detail && end < 2; ++end) {
      const Both<Expr> slopes =
          linearized(fluxes[end], face, field,
                     {point_variable(name, end), point_variable(name, 1 - end)}, kind);
      outputs.insert(outputs.end(), slopes.begin(), slopes.end());
    }
  }
  std::vector<Formula> formulas;
  formulas.reserve(outputs.size());
  for (const Expr& output : outputs) formulas.push_back({wrapped(output, grid), ""});
  return formulas;
}

Lattice face_lattice(const Metric& metric, int axis, const Box& faces) {
  Lattice lattice(metric.block(), faces);
  for (Index n = 0; n < faces.count(axis); ++n) {
    lattice.positions[axis][n] = metric.face(axis, faces.begin[axis] + n);
  }
  return lattice;
}

std::vector<Program::Input> extra_inputs(const std::vector<Terms>& fields) {
  std::vector<Program::Input> inputs{{step_variable}, {length_variable, true}};
  for (const Terms& terms : fields) {
    for (const int end : {0, 1}) inputs.push_back({point_variable(terms.field, end), true});
  }
  return inputs;
}

}  // namespace

FaceRows::FaceRows(const std::vector<Terms>& fields, std::size_t field, const Metric& metric,
                   const FaceState& face, const Box& faces, Detail detail)
    : metric_(metric),
      axis_(face.axis),
      side_end_(is_on_side(face) ? std::optional(face.fraction > 0 ? 1 : 0) : std::nullopt),
      detail_(detail),
      sampler_(output_formulas(fields, field, metric.grid(), face, detail),
               face_lattice(metric, face.axis, faces), extra_inputs(fields)),
      lengths_(faces.count(0) + line_doubles),
      outputs_(frozen_output + 4 * static_cast<std::size_t>(detail)) {}

double FaceRows::length(const Index3& face) const {
  const Index i = face[axis_];
  const double gap =
      side_end_ ? std::abs(metric_.face(axis_, i) - metric_.position(axis_, i - *side_end_))
                : metric_.gap(axis_, i);
  return gap * metric_.scale(axis_, face[0]);
}

void FaceRows::evaluate(double time, double step, std::span<const Field> state, Index j, Index k) {
  const Index3 first{faces().begin[0], j, k};
  if (lengths_at_ != first[axis_]) {
    for (Index n = 0; n < faces().count(0); ++n) lengths_[n] = length({first[0] + n, j, k});
    lengths_at_ = first[axis_];
    sampler_.set_row(length_input, lengths_.data());
  }
  sampler_.set_time(time);
  sampler_.set(step_input, step);
  std::size_t input = first_value_input;
  for (const Field& values : state) {
    const double* const above = values.data() + values.layout().offset(first);
    sampler_.set_row(input++, above - values.layout().stride[axis_]);
    sampler_.set_row(input++, above);
  }
  sampler_.evaluate(j, k);
  for (std::size_t n = 0; n < outputs_.size(); ++n) outputs_[n] = sampler_.values(n);
}

}  // namespace courant
