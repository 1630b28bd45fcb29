#include "input/sides.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace courant {
namespace {

/// The keys that can set a side, the most specific first.
Names keys_of(const Grid& grid, Side side) {
  return {grid.side_name(side), grid.axes[side.axis].name(), "all"};
}

/// Those of them that the table has.
Names given_keys(const Entry& table, const Grid& grid, Side side) {
  Names keys = keys_of(grid, side);
  std::erase_if(keys, [&](const std::string& key) { return !table.find(key); });
  return keys;
}

void note_absent_axes(const Entry& table, const Grid& grid) {
  const Names axes{"x", "y", "z"};
  for (std::size_t d = grid.dimensions; d < axes.size(); ++d) {
    table.without_effect({axes[d], axes[d] + "_min", axes[d] + "_max"},
                         fmt::format("on a grid with no {} axis", axes[d]));
  }
}

/// Refuses a key that wins on no side, or drops it if it is from the file and lost to `--set`.
void settle_beaten_keys(const Entry& table, const std::vector<Names>& given) {
  for (const std::string& key : table.keys()) {
    Names winners;
    for (const Names& keys : given) {
      const bool competes = std::ranges::count(keys, key) > 0;
      if (competes && std::ranges::count(winners, keys[0]) == 0) winners.push_back(keys[0]);
    }
    if (winners.empty() || std::ranges::count(winners, key) > 0) continue;
    const auto is_override = [&](const std::string& name) {
      return table.require(name).is_override();
    };
    if (is_override(key) || std::ranges::none_of(winners, is_override)) {
      const Entry entry = table.require(key);
      throw entry.error(fmt::format("{} has no effect: each of its sides is set by {}",
                                    entry.path(), join_words(winners)));
    }
    table.drop(key);
  }
}

/// A slip for "periodic" is refused here, as equations do not know that word.
bool is_periodic(const SidePart& part) {
  const Names word{"periodic"};
  const Entry type = part.type();
  return type.is_text() && nearest_word(type.text(), word) &&
         type.choice(word, "boundary type") == 0;
}

SidePart read_part(const Entry& entry, bool is_last, const Scope& scope) {
  if (entry.is_list()) throw entry.must_be("a name, a number or a table");
  SidePart part{entry, std::nullopt};
  const auto where = part.find("where");
  if (is_last && where) {
    throw where->error(fmt::format(
        "{} leaves the rest of the side open; end a list of parts with one that has no \"where\"",
        where->path()));
  }
  if (!is_last && !where) {
    const std::string message = entry.path() + " needs \"where\", like every part but the last";
    throw entry.is_table() ? entry.missing({"where"}, message) : entry.error(message);
  }
  if (where) part.where = scope.formula(*where);
  return part;
}

std::vector<SidePart> read_parts(const Entry& entry, const Scope& scope) {
  const auto items = entry.is_list() ? entry.list() : std::vector{entry};
  if (items.empty()) throw entry.must_be("a condition or a list of parts");
  std::vector<SidePart> parts;
  for (const Entry& item : items) {
    parts.push_back(read_part(item, &item == &items.back(), scope));
    if (items.size() > 1 && is_periodic(parts.back())) {
      throw item.error(item.path() + " cannot be periodic; only a whole axis can");
    }
  }
  return parts;
}

void join_periodic_sides(Sides& sides, Grid& grid, int axis) {
  const Side lower{axis, false};
  const Side upper{axis, true};
  const bool lower_is_periodic = is_periodic(sides[lower.number()][0]);
  if (lower_is_periodic != is_periodic(sides[upper.number()][0])) {
    const Side odd = lower_is_periodic ? lower : upper;
    throw sides[odd.number()][0].entry.error(
        fmt::format("{} is periodic but {} is not; both sides of an axis must be",
                    grid.side_name(odd), grid.side_name({axis, !odd.is_upper})));
  }
  if (!lower_is_periodic) return;
  grid.axes[axis].make_periodic();
  sides[lower.number()].clear();
  sides[upper.number()].clear();
}

}  // namespace

Sides read_sides(const Entry& table, const Scope& scope, Grid& grid) {
  note_absent_axes(table, grid);
  // Ask for every valid key first, so that "x_max" cannot pass for a slip for "x_min".
  std::vector<Names> given(2 * static_cast<std::size_t>(grid.dimensions));
  for (int n = 0; n < std::ssize(given); ++n) given[n] = given_keys(table, grid, Side::numbered(n));

  Sides sides;
  for (int n = 0; n < std::ssize(given); ++n) {
    const Names keys = keys_of(grid, Side::numbered(n));
    if (const auto slip = table.slip(keys)) throw Error(*slip);
    if (given[n].empty()) {
      throw table.error(fmt::format("the side {} has no condition; give {} in [boundary]", keys[0],
                                    join_words(keys)));
    }
    sides[n] = read_parts(table.require(given[n][0]), scope);
  }
  settle_beaten_keys(table, given);
  for (int axis = 0; axis < grid.dimensions; ++axis) join_periodic_sides(sides, grid, axis);
  return sides;
}

}  // namespace courant
