// Options and parts that several families of schemes share.
#pragma once

#include "models/hyperbolic/scheme.hpp"

namespace courant {

SchemeInfo::Option limiter_option();
Limiter read_limiter(const Entry& table, const Law& law);

SchemeInfo::Option splitting_option();
Splitting read_splitting(const Entry& table);

/// Likewise, for a `scheme` that has no unsplit form.
SchemeInfo::Option split_only_option();
Splitting read_split_only(const Entry& table, std::string_view scheme);

/// Shu and Osher's (1988) third-order method.
std::vector<Stage> ssp_rk3_stages(const FaceFluxes& fluxes);

}  // namespace courant
