#include <fmt/format.h>

#include "models/common/options.hpp"
#include "models/parabolic/flux/fluxes.hpp"
#include "models/parabolic/options.hpp"
#include "models/parabolic/precise/single_point.hpp"
#include "models/parabolic/precise/whole_domain.hpp"

namespace courant {
namespace {

/// Forming the exponential of so large a matrix takes a few seconds.
constexpr Index most_dense_points = 1200;

/// In the order of `Decay`. A scheme takes the first `count`.
SchemeInfo::Option decay_option(std::size_t count) {
  Names names{"exact", "rational", "pade"};
  names.resize(count);
  return {"decay", names};
}

Decay read_decay(const SchemeRequest& request) {
  return static_cast<Decay>(read_option(request.table, "decay", decay_option(3).values));
}

/// For the schemes that need λ itself.
Decay read_single_decay(const SchemeRequest& request) {
  const Decay decay = read_decay(request);
  if (decay != Decay::pade) return decay;
  throw request.unsuited(
      "cannot take decay = \"pade\", which gives the decay over two steps but not over one",
      R"(decay = "rational", or "precise-leapfrog")");
}

SchemePlan single_point_plan(SinglePointMaker* make, const SinglePointOptions& options,
                             double arrays) {
  const bool has_limit = options.decay == Decay::pade;  // if there is convection
  return {.step_choice = has_limit ? StepChoice::fraction_of_limit : StepChoice::none,
          .arrays = arrays,
          .build = [=](SemiDiscrete& system) { return make(system, options); }};
}

SchemePlan read_one_step(const SchemeRequest& request) {
  return single_point_plan(make_precise_one_step, {request.name, read_single_decay(request)}, 2);
}

SchemePlan read_leapfrog(const SchemeRequest& request) {
  return single_point_plan(make_precise_leapfrog,
                           {request.name, read_decay(request), read_start(request), 1},
                           6 + start_arrays);
}

SchemePlan read_averaged(const SchemeRequest& request) {
  SinglePointOptions options{request.name, read_single_decay(request), read_start(request)};
  if (const std::optional<Entry> entry = request.table.find("weight")) {
    options.weight = read_fraction(*entry, request.scope);
  }
  return single_point_plan(make_precise_leapfrog, options, 6 + start_arrays);
}

SchemePlan read_high_order(const SchemeRequest& request) {
  if (read_decay(request) != Decay::exact) {
    throw request.unsuited("owes its order to the exact decay",
                           R"(decay = "exact", or "precise-leapfrog")");
  }
  return single_point_plan(make_precise_high_order,
                           {request.name, Decay::exact, read_start(request)}, 8 + start_arrays);
}

SchemePlan read_exact(const SchemeRequest& request) {
  double points = 1;
  for (const Index count : request.grid.points()) points *= static_cast<double>(count);
  if (points > most_dense_points) {
    throw request.unsuited(
        fmt::format("forms a dense matrix, so it takes at most {} points, and this grid has {:.0f}",
                    most_dense_points, points));
  }
  for (const Terms& given : request.terms) {
    const Terms terms = with_flux_as_coefficient(given);
    if (terms.is_nonlinear()) {
      throw request.unsuited("takes no formula that uses a field, but for a linear flux");
    }
    if (terms.operator_changes()) throw request.unsuited("takes no coefficient that uses t");
  }
  // Up to four matrices for each of four sizes of step, and four more while they are formed.
  return {.step_choice = StepChoice::none,
          .arrays = 2 + 20 * points,
          .build = make_whole_domain_scheme};
}

}  // namespace

std::vector<TimeSchemeRow> precise_schemes() {
  const auto row = [](const char* name, std::vector<SchemeInfo::Option> options, int order,
                      const char* stability, SchemePlan (*read)(const SchemeRequest&)) {
    return TimeSchemeRow{
        {name, std::move(options), order, stability, {1, 2, 3}, "Zhong and Zhu (1995)"}, read};
  };
  return {
      row("precise-one-step", {decay_option(2)}, 1, "any step", read_one_step),
      row("precise-leapfrog", {decay_option(3), start_option()}, 2,
          "any step; convection limits that of pade", read_leapfrog),
      row("precise-averaged", {decay_option(2), {"weight", {}}, start_option()}, 2, "any step",
          read_averaged),
      row("precise-high-order", {decay_option(1), start_option()}, 3, "any step on a smooth grid",
          read_high_order),
      row("precise-exact", {}, 4, "any step", read_exact),
  };
}

}  // namespace courant
