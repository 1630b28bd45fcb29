#include "models/parabolic/flux/generalized_mean.hpp"

#include "models/diffusion/probe.hpp"

namespace courant {
namespace {

/// (1 − e^−|z|)/|z|, whose derivative needs the series near zero.
Expr mean_decay(const Expr& z) {
  return compose(
      "if(z < 0.01, 1 - z/2*(1 - z/3*(1 - z/4*(1 - z/5*(1 - z/6*(1 - z/7))))), -expm1(-z)/z)",
      {{"z", compose("min(abs(z), 1e300)", {{"z", z}})}});
}

}  // namespace

/// With L = ln(b/a) and E(z) = (e^z − 1)/z, M = a·E((p+1)L)/E(pL). The growing exponentials of the
/// two E are cancelled by hand, so that no p overflows.
Expr generalized_mean(const Expr& a, const Expr& b, const Expr& p) {
  const Expr spread = compose("log(b/a)", {{"a", a}, {"b", b}});
  const Expr leading =
      compose("a*exp(L*min(max(if(L > 0, p + 1, -p), 0), 1))", {{"a", a}, {"L", spread}, {"p", p}});
  return compose(
      "if(a == b, (a + b)/2, if(signs > 0, regular,"
      "   if(signs < 0, (a + b)/2, (a + b)*(1 - 1/(1 + max(p, 0))))))",
      {{"a", a},
       {"b", b},
       {"p", p},
       {"signs", compose("sign(a)*sign(b)", {{"a", a}, {"b", b}})},
       {"regular", leading * (mean_decay((p + 1) * spread) / mean_decay(p * spread))}});
}

Expr have_opposite_signs(const Expr& a, const Expr& b) {
  return compose("sign(a)*sign(b) < 0", {{"a", a}, {"b", b}});
}

}  // namespace courant
