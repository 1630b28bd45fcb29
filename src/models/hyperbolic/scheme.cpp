#include "models/hyperbolic/scheme.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/common/options.hpp"
#include "models/hyperbolic/schemes/families.hpp"

namespace courant {
namespace {

bool takes(const SchemeRow& row, LawKind kind) { return std::ranges::count(row.laws, kind) > 0; }

std::string laws_in_words(const SchemeRow& row) {
  const Names words{"the gas", "scalar laws", "systems given by formulas"};
  std::string text;
  for (const LawKind kind : row.laws) {
    text += (text.empty() ? "" : " and ") + words[static_cast<std::size_t>(kind)];
  }
  return text;
}

std::string tvd_in_words(const TvdRange& tvd) {
  if (tvd.courant_number == 0) return "";
  std::string text = fmt::format("; TVD to {}", tvd.courant_number);
  if (tvd.needs_linear_flux) text += " for a linear flux";
  if (!tvd.only.values.empty()) text += " with " + join_words(tvd.only.values);
  return text;
}

}  // namespace

std::vector<SchemeRow> scheme_rows(const Names& fluxes) {
  std::vector<SchemeRow> rows;
  for (const std::vector<SchemeRow>& family : {
           godunov_schemes(fluxes),
           central_schemes(),
           characteristic_schemes(),
           donor_cell_schemes(),
           weno_schemes(),
           high_resolution_schemes(),
           dissipative_schemes(),
       }) {
    rows.insert(rows.end(), family.begin(), family.end());
  }
  return rows;
}

Scheme read_scheme(const Entry& table, const Scope& scope, const Law& law) {
  const std::vector<SchemeRow> rows = scheme_rows({});
  const SchemeRow& row = choose_scheme(table, rows);
  if (!takes(row, law.kind())) {
    throw table.require("name").error(in_quotes(row.name) + " is only for " + laws_in_words(row));
  }
  const auto dimensions = static_cast<int>(
      std::ranges::count_if(law.formulas().flux, [](auto& flux) { return !flux.empty(); }));
  if (row.dimensions.back() < dimensions) {
    throw table.require("name").error(in_quotes(row.name) + " is only for 1D");
  }
  Scheme scheme = row.read({table, scope, dimensions}, law);
  scheme.name = row.name;
  return scheme;
}

bool takes_cold_gas(const Entry& table) {
  return !choose_scheme(table, scheme_rows({})).needs_sound_speed;
}

std::vector<SchemeInfo> conservation_schemes(const Names& fluxes,
                                             const std::vector<LawKind>& kinds) {
  std::vector<SchemeInfo> schemes;
  for (const SchemeRow& row : scheme_rows(fluxes)) {
    if (std::ranges::any_of(kinds, [&](LawKind kind) { return takes(row, kind); })) {
      schemes.push_back(static_cast<const SchemeInfo&>(row));
      schemes.back().stability += tvd_in_words(row.tvd);
    }
  }
  return schemes;
}

}  // namespace courant
