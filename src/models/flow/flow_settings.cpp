#include "models/flow/flow_settings.hpp"

namespace courant {

Terms streamfunction_terms(const FlowSettings& settings) {
  Terms terms{.field = "psi"};
  for (std::size_t side = 0; side < settings.sides.size(); ++side) {
    for (const FlowPart& part : settings.sides[side]) {
      const bool is_outflow = part.kind == FlowSideKind::outflow;
      terms.sides[side].push_back({.type = is_outflow ? RuleType::neumann : RuleType::dirichlet,
                                   .value = part.psi,
                                   .where = part.where});
    }
  }
  return terms;
}

}  // namespace courant
