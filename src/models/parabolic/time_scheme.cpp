#include "models/parabolic/time_scheme.hpp"

#include <fmt/core.h>

namespace courant {

Error SchemeRequest::unsuited(const std::string& reason, const std::string& remedy) const {
  return table.require("name").error(
      fmt::format("{} {}.\n  Use {}.", in_quotes(name), reason, remedy));
}

}  // namespace courant
