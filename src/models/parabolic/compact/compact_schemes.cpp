#include "models/parabolic/compact/compact_schemes.hpp"

namespace courant {

void require_plain_terms(const SchemeRequest& request, const Terms& terms) {
  if (!std::ranges::all_of(terms.flux, [](const Formula& f) { return f.expr.is_zero(); })) {
    throw request.unsuited("takes no equation.flux");
  }
  if (terms.is_nonlinear()) {
    throw request.unsuited("needs formulas that do not use the fields",
                           R"("predictor-corrector" or "tr-bdf2")");
  }
  if (terms.boundary_order != 2) {
    throw request.unsuited("has no one-sided ends", "scheme.boundary_order = 2");
  }
}

std::vector<TimeSchemeRow> compact_schemes() {
  return {
      {{"douglas", {}, 2, "any step", {1}, "Douglas (1956)"}, read_douglas},
      {{"hermite", {}, 2, "any step", {1, 2, 3}, "Collatz (1960)"}, read_hermite},
      {{"keller-box", {}, 2, "any step", {1}, "Keller (1971)"}, read_keller_box},
      {{"predictor-corrector",
        {},
        2,
        "any step, unless a source is stiff",
        {1, 2, 3},
        "Douglas and Jones (1963)"},
       read_predictor_corrector},
  };
}

}  // namespace courant
