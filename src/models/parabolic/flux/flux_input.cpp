#include "models/parabolic/flux/flux_input.hpp"

#include <fmt/format.h>

#include "models/common/options.hpp"
#include "models/parabolic/flux/face_flux.hpp"

namespace courant {
namespace {

/// In the order of `TurningPoint`.
const Names turning_points{"a", "b1", "b2"};

bool is_given(const Formula& formula) { return !formula.expr.is_zero(); }

/// The means are of a flux, or of the fields in one.
void require_conservative_form(const Entry& convection, const std::vector<Terms>& fields) {
  bool gives_flux = false;
  bool gives_velocity = false;
  for (const Terms& terms : fields) {
    gives_flux = gives_flux || std::ranges::any_of(terms.flux, is_given);
    gives_velocity = gives_velocity || std::ranges::any_of(terms.velocity, is_given);
  }
  if (gives_flux && !gives_velocity) return;
  throw convection.error(fmt::format(
      "{} takes means across a face, so it needs equation.flux and no equation.velocity.\n"
      "  Write a velocity a without divergence as the flux \"a*{}\", or use \"exponential\".",
      in_quotes(convection.text()), fields.front().field));
}

/// The formulas for p come from a single equation.
void require_own_fluxes(const Entry& convection, const std::vector<Terms>& fields) {
  for (const Terms& terms : fields) {
    for (const Terms& other : fields) {
      const auto uses_other = [&](const Formula& flux) { return other.uses_field(flux); };
      if (&other == &terms || std::ranges::none_of(terms.flux, uses_other)) continue;
      throw convection.error(
          fmt::format("{} cannot fit p, since the flux of {} uses {}.\n  Give scheme.p, such as 0.",
                      in_quotes(convection.text()), terms.field, other.field));
    }
  }
}

std::vector<double> read_shifts(const Entry& entry, const Scope& scope, std::size_t count) {
  std::vector<double> shifts;
  for (const Entry& shift :
       entry.is_list() ? entry.list(count, "one per field") : std::vector(count, entry)) {
    shifts.push_back(scope.number(shift));
  }
  return shifts;
}

}  // namespace

void read_flux_options(const Entry& table, const Scope& scope, std::vector<Terms>& fields) {
  if (!uses_means(fields.front().convection)) {
    table.without_effect({"shift", "p", "turning_point"},
                         R"(unless scheme.convection is "gms1" or "gms2")");
    return;
  }
  const Entry convection = table.require("convection");
  require_conservative_form(convection, fields);
  MeanOptions options{read_shifts(table.get("shift", 0), scope, fields.size())};
  if (const std::optional<Entry> p = table.find("p")) {
    options.p = scope.number(*p);
    table.without_effect({"turning_point"}, "with a fixed scheme.p");
  } else {
    require_own_fluxes(convection, fields);
    options.turning_point =
        static_cast<TurningPoint>(read_option(table, "turning_point", turning_points));
  }
  for (Terms& terms : fields) terms.mean = options;
}

std::vector<SchemeInfo::Option> flux_options() {
  return {{"shift", {}}, {"p", {}}, {"turning_point", turning_points}};
}

}  // namespace courant
