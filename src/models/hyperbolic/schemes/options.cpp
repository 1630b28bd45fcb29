#include "models/hyperbolic/schemes/options.hpp"

#include "models/common/options.hpp"

namespace courant {

SchemeInfo::Option limiter_option() {
  return {"limiter", std::apply([](auto... rows) { return Names{rows.name...}; }, limiters)};
}

Limiter read_limiter(const Entry& table, const Law& law) {
  const Entry name = table.get("limiter", law.default_limiter());
  return Limiter{name.choice(limiter_option().values, "limiter")};
}

SchemeInfo::Option splitting_option() {
  return {"splitting", {"alternating", "strang", "sequential", "none"}};
}

Splitting read_splitting(const Entry& table) {
  return static_cast<Splitting>(read_option(table, "splitting", splitting_option().values));
}

SchemeInfo::Option split_only_option() {
  SchemeInfo::Option option = splitting_option();
  option.values.pop_back();
  return option;
}

Splitting read_split_only(const Entry& table, std::string_view scheme) {
  const Splitting splitting = read_splitting(table);
  if (splitting != Splitting::none) return splitting;
  throw table.require("splitting")
      .error(in_quotes(scheme) + R"( is always split; the unsplit scheme is "muscl")");
}

std::vector<Stage> ssp_rk3_stages(const FaceFluxes& fluxes) {
  return {{0, 1, 1, fluxes}, {1, 0.75, 0.25, fluxes}, {0.5, 1. / 3, 2. / 3, fluxes}};
}

}  // namespace courant
