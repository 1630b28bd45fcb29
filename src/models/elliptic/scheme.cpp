// The catalogue of schemes for elliptic problems. A scheme is one function and one row.
#include "models/elliptic/scheme.hpp"

#include "models/common/options.hpp"
#include "models/diffusion/terms_input.hpp"
#include "models/elliptic/high_order/high_order.hpp"

namespace courant {
namespace {

EllipticScheme second_order(const Entry& table, const Scope& scope, const Grid& /*grid*/,
                            Terms& terms) {
  read_space_options(table, scope, terms);
  return {};
}

struct SchemeRow : SchemeInfo {
  EllipticScheme (*read)(const Entry& table, const Scope& scope, const Grid& grid, Terms& terms);
};

std::vector<SchemeRow> scheme_rows() {
  return {
      {{.name = "second-order",
        .options = space_options(),
        .order = 2,
        .stability = "steady",
        .reference = "Samarskii (2001); Shortley and Weller (1938)"},
       second_order},
      {{.name = "compact4",
        .options = {},
        .order = 4,
        .stability = "steady",
        .reference = "Collatz (1960)"},
       compact4},
      {{.name = "compact6",
        .options = {},
        .order = 6,
        .stability = "steady",
        .dimensions = {2},
        .reference = "Lu, Gu and Chen (1988)"},
       compact6},
      {{.name = "kreiss",
        .options = {},
        .order = 4,
        .stability = "steady",
        .reference = "Kreiss, in Orszag and Israeli (1974)"},
       kreiss},
  };
}

}  // namespace

EllipticScheme read_elliptic_scheme(const Entry& table, const Scope& scope, const Grid& grid,
                                    Terms& terms) {
  const std::vector<SchemeRow> rows = scheme_rows();
  const SchemeRow& row = choose_scheme(table, rows);
  EllipticScheme scheme = row.read(table, scope, grid, terms);
  scheme.name = row.name;
  return scheme;
}

std::vector<SchemeInfo> elliptic_schemes() {
  const std::vector<SchemeRow> rows = scheme_rows();
  return {rows.begin(), rows.end()};
}

}  // namespace courant
