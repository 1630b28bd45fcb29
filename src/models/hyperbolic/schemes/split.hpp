// Schemes that take one sweep along each axis, and have no unsplit form.
#pragma once

#include "models/hyperbolic/schemes/options.hpp"

namespace courant {

/// The scheme with these `fluxes`, and the splitting that `table` gives.
inline Scheme split_scheme(const Entry& table, const FaceFluxes& fluxes, Index reach = 1) {
  Scheme scheme;
  scheme.reach = reach;
  scheme.splitting = read_split_only(table, table.require("name").text());
  scheme.stages = {{.fluxes = fluxes}};
  return scheme;
}

/// What the catalogue says of one that is of second order and stable up to a Courant number of 1.
/// `options` are those beside `splitting`.
inline SchemeInfo split_scheme_info(const std::string& name, const std::string& reference,
                                    const std::vector<SchemeInfo::Option>& options = {}) {
  return {.name = name,
          .options = joined(options, {split_only_option()}),
          .order = 2,
          .stability = "Courant number 1 along each axis",
          .reference = reference};
}

}  // namespace courant
