#include "models/parabolic/shared_options.hpp"

#include <algorithm>

#include "models/diffusion/terms_input.hpp"
#include "models/parabolic/flux/flux_input.hpp"

namespace courant {
namespace {

bool is_among(const std::string& word, const Names& words) {
  return std::ranges::count(words, word) > 0;
}

bool is_compact_scheme(const SchemeInfo& scheme) {
  return is_among(scheme.name, {"douglas", "hermite", "keller-box", "adi-compact"});
}

/// Generalized means need a flux, and make the equations nonlinear.
bool takes_generalized_means(const SchemeInfo& scheme) {
  return !is_compact_scheme(scheme) && scheme.name != "precise-exact";
}

bool takes_convection(const SchemeInfo& scheme, const std::string& convection) {
  if (scheme.name == "keller-box") return is_among(convection, {"exponential", "central"});
  if (convection == "modified-central") return takes_modified_central(scheme);
  return !is_among(convection, {"gms1", "gms2"}) || takes_generalized_means(scheme);
}

/// Their rows are neither compact nor can they be split by axes.
bool takes_one_sided_ends(const SchemeInfo& scheme) {
  return !is_compact_scheme(scheme) && !scheme.name.starts_with("adi") && scheme.name != "lod";
}

}  // namespace

std::vector<SchemeInfo::Option> shared_options_of(const SchemeInfo& scheme) {
  std::vector<SchemeInfo::Option> options = space_options_in_time();
  for (SchemeInfo::Option& option : options) {
    if (option.name == "convection") {
      std::erase_if(option.values,
                    [&](const std::string& value) { return !takes_convection(scheme, value); });
    }
    if (option.name == "boundary_order" && !takes_one_sided_ends(scheme)) {
      std::erase(option.values, "1");
    }
  }
  return takes_generalized_means(scheme) ? joined(options, flux_options()) : options;
}

}  // namespace courant
