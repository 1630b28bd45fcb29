// What the readers of conservation laws and of quasilinear systems share.
#pragma once

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/formula/formula_law.hpp"
#include "models/hyperbolic/settings.hpp"

namespace courant {

/// The items of a list of `count`. A single one needs no brackets.
std::vector<Entry> items_of(const Entry& entry, std::size_t count, std::string_view meaning);

/// The names of the coordinates, and `t`.
Names place_and_time(const Grid& grid);

struct WrittenCase {
  std::shared_ptr<HyperbolicSettings> settings;  ///< all but the law and the scheme
  FieldFormulas exact;
  std::vector<std::vector<double>> side_states;  ///< a sample of those that the sides start with
};

/// Reads the source, `[initial]`, `[exact]` and `[boundary]`, which may make `grid` periodic.
WrittenCase read_written_case(const Entry& root, const Scope& scope, const WrittenLaw& written,
                              Grid& grid);

}  // namespace courant
