#include "io/foreign/axis_meaning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace courant {
namespace {

/// Usual names and standard names, in canonical form.
const std::map<std::string, std::string> axis_synonyms{{"lon", "x"},
                                                       {"longitude", "x"},
                                                       {"grid-longitude", "x"},
                                                       {"projection-x-coordinate", "x"},
                                                       {"lat", "y"},
                                                       {"latitude", "y"},
                                                       {"grid-latitude", "y"},
                                                       {"projection-y-coordinate", "y"},
                                                       {"altitude", "z"},
                                                       {"height", "z"},
                                                       {"depth", "z"},
                                                       {"time", "t"}};

std::string variable_in_units(const std::string& units) {
  if (units.find("-since-") != std::string::npos) return "t";
  if (!units.starts_with("degree")) return "";
  const std::string way = units.substr(std::min(units.find_first_not_of("s-", 6), units.size()));
  if (way == "east" || way == "e") return "x";
  return way == "north" || way == "n" ? "y" : "";
}

}  // namespace

std::string variable_named(const std::string& name, const Names& variables) {
  std::string bare = canonical_name(name.substr(0, name.find_first_of("([")));
  bare.erase(bare.find_last_not_of('-') + 1);
  if (std::ranges::count(variables, bare) > 0) return bare;
  const auto synonym = axis_synonyms.find(bare);
  return synonym == axis_synonyms.end() ? "" : synonym->second;
}

std::string variable_of_list(const StoredArray& list, const Names& variables) {
  std::string name = Path(list.path()).filename().string();
  if (std::ranges::count(variables, name) > 0) return name;
  // NAME is that of a dimension scale.
  for (const std::string& clue :
       {list.text("axis"), list.text("standard_name"),
        variable_in_units(canonical_name(list.text("units"))),
        std::string(list.has("positive") ? "z" : ""), name, list.text("NAME")}) {
    std::string variable = variable_named(clue, variables);
    if (!variable.empty()) return variable;
  }
  return "";
}

Names doubts_about_list(const StoredArray& list, const std::string& variable) {
  const std::string units = list.text("units");
  const bool is_date = variable_in_units(canonical_name(units)) == "t";
  if (variable == "t" && is_date && !canonical_name(units).starts_with('s')) {
    return {fmt::format("has its times in {}. They are not converted, so t counts the same",
                        in_quotes(units))};
  }
  if (variable == "z" && canonical_name(list.text("positive")) == "down") {
    return {fmt::format("has {} positive down. It is not turned over, so z points down too",
                        list.title())};
  }
  return {};
}

}  // namespace courant
