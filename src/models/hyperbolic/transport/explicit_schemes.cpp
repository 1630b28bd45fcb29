// The explicit schemes for advection and quasilinear systems.
#include <cmath>

#include "models/hyperbolic/schemes/faces.hpp"
#include "models/hyperbolic/schemes/options.hpp"
#include "models/hyperbolic/transport/differences.hpp"
#include "models/hyperbolic/transport/swept_model.hpp"

namespace courant {
namespace {

/// One unsplit stage, in which all of the change is the remainder.
SweptScheme scheme_of_differences(const Differences& differences, Index reach = 1) {
  const auto fluxes = [differences](const Pencil& pencil, Span faces) {
    differences(pencil, {faces.begin + pencil.stride, faces.end});
    clear_fluxes(pencil, faces);
  };
  SweptScheme scheme;
  scheme.reach = reach;
  scheme.stages = {{.fluxes = fluxes}};
  scheme.has_remainder = true;
  return scheme;
}

SweptScheme split_differences(const Entry& table, const Differences& differences, Index reach) {
  SweptScheme scheme = scheme_of_differences(differences, reach);
  scheme.splitting = read_splitting(table);
  if (scheme.is_split()) return scheme;
  throw table.require("splitting")
      .error(in_quotes(table.require("name").text()) +
             R"( is always split on this equation; "leapfrog" is unsplit and of second order)");
}

SweptScheme advect_hancock(const Entry& table, const Transport&, const Law& law) {
  SweptScheme scheme =
      split_differences(table, hancock_differences(law, read_limiter(table, law)), 2);
  scheme.inflow = InflowGhosts::level;
  return scheme;
}

SweptScheme advect_weno(const Entry&, const Transport&, const Law& law) {
  SweptScheme scheme = scheme_of_differences(weno_differences(law), 3);
  scheme.stages = ssp_rk3_stages(scheme.stages.front().fluxes);
  return scheme;
}

SweptScheme advect_upwind(const Entry& table, const Transport& transport, const Law& law) {
  SweptScheme scheme = scheme_of_differences(upwind_differences(law, transport));
  scheme.splitting = read_splitting(table);
  scheme.inflow = InflowGhosts::level;
  return scheme;
}

/// Unsplit, the point is replaced by the mean of its neighbours along all axes.
SweptScheme advect_friedrichs(const Entry& table, const Transport& transport, const Law& law) {
  const Splitting splitting = read_splitting(table);
  const int axes = splitting == Splitting::none ? transport.grid.dimensions : 1;
  SweptScheme scheme = scheme_of_differences(central_differences(law, 0.5 / axes));
  scheme.splitting = splitting;
  scheme.courant_limit = 1 / std::sqrt(axes);
  scheme.inflow = InflowGhosts::level;
  return scheme;
}

SweptScheme advect_wendroff(const Entry& table, const Transport&, const Law& law) {
  return split_differences(table, lax_wendroff_differences(law), 1);
}

SweptScheme advect_warming(const Entry& table, const Transport&, const Law& law) {
  SweptScheme scheme = split_differences(table, beam_warming_differences(law), 2);
  scheme.courant_limit = 2;
  return scheme;
}

SweptScheme advect_leapfrog(const Entry&, const Transport& transport, const Law& law) {
  SweptScheme scheme = scheme_of_differences(differences_within(
      leaping_points(transport), central_differences(law), upwind_differences(law, transport)));
  scheme.courant_limit = 1 - 1e-9;  // at 1 its two roots meet, and a mode grows linearly
  scheme.starter = [](const Law& own) {
    SweptScheme first = scheme_of_differences(lax_wendroff_differences(own));
    first.splitting = Splitting::strang;
    return first;
  };
  return scheme;
}

SweptScheme advect_ftcs(const Entry&, const Transport&, const Law& law) {
  SweptScheme scheme = scheme_of_differences(central_differences(law));
  scheme.courant_limit = 0;
  return scheme;
}

enum class Serves { advection, systems, both, linear_systems_too };

TransportRow swept_row(const SchemeInfo& info, Serves serves,
                       SweptScheme (*make)(const Entry&, const Transport&, const Law&)) {
  const auto read = [make](const Entry& root, const Scope&,
                           const std::shared_ptr<const Transport>& transport) {
    return swept_problem(
        transport, [&](const Law& law) { return make(root.table("scheme"), *transport, law); });
  };
  return {info, read, serves != Serves::systems, serves != Serves::advection,
          serves == Serves::linear_systems_too};
}

}  // namespace

std::vector<TransportRow> explicit_transport_schemes() {
  const std::string each_axis = "Courant number 1 along each axis";
  const SchemeInfo upwind{.name = "upwind",
                          .options = {splitting_option()},
                          .stability = each_axis + "; unsplit, their sum",
                          .reference = "Courant, Isaacson and Rees (1952)"};
  SchemeInfo upwind_for_systems = upwind;
  upwind_for_systems.name = "courant-isaacson-rees";
  return {
      swept_row({.name = "muscl-hancock",
                 .options = {limiter_option(), split_only_option()},
                 .order = 2,
                 .stability = each_axis,
                 .reference = "van Leer (1984)"},
                Serves::advection, advect_hancock),
      swept_row({.name = "weno5",
                 .options = {},
                 .order = 5,
                 .stability = "Courant numbers sum to 1",
                 .reference = "Borges, Carmona, Costa and Don (2008)"},
                Serves::advection, advect_weno),
      swept_row(upwind, Serves::advection, advect_upwind),
      swept_row(upwind_for_systems, Serves::systems, advect_upwind),
      swept_row({.name = "lax-friedrichs",
                 .options = {splitting_option()},
                 .stability = each_axis + "; unsplit, their sum is 1/sqrt(dimensions)",
                 .reference = "Lax (1954)"},
                Serves::both, advect_friedrichs),
      swept_row({.name = "lax-wendroff",
                 .options = {split_only_option()},
                 .order = 2,
                 .stability = each_axis,
                 .reference = "Lax and Wendroff (1960)"},
                Serves::both, advect_wendroff),
      swept_row({.name = "beam-warming",
                 .options = {split_only_option()},
                 .order = 2,
                 .stability = "Courant number 2 along each axis",
                 .reference = "Warming and Beam (1976)"},
                Serves::advection, advect_warming),
      swept_row({.name = "leapfrog",
                 .options = {},
                 .order = 2,
                 .stability = "Courant numbers sum to less than 1",
                 .reference = "Courant, Friedrichs and Lewy (1928)"},
                Serves::linear_systems_too, advect_leapfrog),
      swept_row({.name = "ftcs",
                 .options = {},
                 .stability = "never stable",
                 .reference = "Richtmyer and Morton (1967)"},
                Serves::advection, advect_ftcs),
  };
}

}  // namespace courant
