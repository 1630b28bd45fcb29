#include "models/hyperbolic/source_failure.hpp"

#include <fmt/format.h>

#include <cmath>

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/formula/finite.hpp"
#include "models/hyperbolic/state_formulas.hpp"

namespace courant {

std::string describe_source_failure(const Block& block, const LawFormulas& law,
                                    const std::vector<Formula>& source,
                                    const StiffSource::Failure& failure) {
  using Kind = StiffSource::Failure::Kind;
  const auto& [point, time, span, q] = failure.cell;
  const std::size_t size = source.size();
  std::vector<Formula> formulas = source;
  for (const Expr& field : law.primitive) formulas.push_back({field, ""});
  formulas.push_back(
      {substitute(law.speed[0] + law.speed[1] + law.speed[2], law.fields, law.primitive), ""});
  std::vector<Program::Input> inputs = state_inputs(law);
  for (Program::Input& input : inputs) input.is_row = false;
  const Box cell{point, {point[0] + 1, point[1] + 1, point[2] + 1}};
  Sampler sampler(formulas, Lattice(block, cell), inputs);
  sampler.set_time(time);
  for (std::size_t c = 0; c < size; ++c) sampler.set(c, q[c]);
  sampler.evaluate(point[1], point[2]);

  std::vector<double> fields;
  bool is_sound = !std::isnan(*sampler.values(2 * size));
  for (std::size_t c = 0; c < size; ++c) {
    is_sound = is_valid(law, c, fields.emplace_back(*sampler.values(size + c))) && is_sound;
  }
  // The initial state has been checked, but for its speeds.
  if (!is_sound && failure.kind == Kind::undefined_at_start && time > 0) return "";
  const std::string state = are_all_finite(fields) ? ", " + state_in_words(law.fields, fields) : "";
  for (std::size_t c = 0; c < size; ++c) {
    if (std::isfinite(*sampler.values(c))) continue;
    const bool uses_state = uses_any(source[c].expr, law.state_variables());
    return sampler.describe(c, point[0]) + (uses_state ? state : "");
  }
  const auto driven = std::ranges::find_if(source, [](auto& term) { return !term.expr.is_zero(); });
  return fmt::format(
      "{} cannot be followed through the step at {}, t = {:g}{}.\n  The solution may be blowing "
      "up; if it only changes very fast, give a smaller time.max_dt.",
      driven->origin, sampler.lattice().describe(point), time, state);
}

}  // namespace courant
