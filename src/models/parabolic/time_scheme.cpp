#include "models/parabolic/time_scheme.hpp"

#include <fmt/format.h>

#include "formula/dependence.hpp"

namespace courant {

Error SchemeRequest::unsuited(const std::string& reason, const std::string& remedy) const {
  return table.require("name").error(
      fmt::format("{} {}.\n  Use {}.", in_quotes(name), reason, remedy));
}

void SchemeRequest::refuse_peaks(const std::string& why, const std::string& remedy) const {
  for (const Terms& field : terms) {
    if (!may_peak_in(field.capacity.expr, field.field)) continue;
    throw unsuited(fmt::format("{}takes the capacity at single values of {}, and would lose the "
                               "latent heat of a peak or a jump in it",
                               why.empty() ? "" : why + ' ', field.field),
                   remedy);
  }
}

}  // namespace courant
