#include "input/sides.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace courant {
namespace {

/// The keys that can set a side, the most specific first.
Names keys_of(const Grid& grid, Side side, bool has_region) {
  if (grid.is_singular(side)) return {};
  Names keys{grid.side_name(side), grid.axes[side.axis].name(), "all"};
  if (has_region) keys.emplace_back("region");
  return keys;
}

/// Those of `keys` that the table has.
Names given_keys(const Entry& table, Names keys) {
  std::erase_if(keys, [&](const std::string& key) { return !table.find(key); });
  return keys;
}

void note_absent_sides(const Entry& table, const Grid& grid) {
  for (const std::string axis : {"x", "y", "z", "r", "theta"}) {
    if (std::ranges::count(grid.axes, axis, &Axis::name) > 0) continue;
    table.without_effect({axis, axis + "_min", axis + "_max"},
                         fmt::format("on a grid with no {} axis", axis));
  }
  table.without_effect({"region"}, "without grid.region");
  if (const Side centre{0, false}; grid.is_singular(centre)) {
    table.without_effect({grid.side_name(centre)}, "at r = 0, which needs no condition");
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
  const auto is_joined = [&](Side side) {
    return !grid.is_singular(side) && is_periodic(sides[side.number()][0]);
  };
  const Side lower{axis, false};
  const Side upper{axis, true};
  if (!is_joined(lower) && !is_joined(upper)) return;
  const Side joined = is_joined(lower) ? lower : upper;
  const Entry entry = sides[joined.number()][0].entry;
  if (axis == 0 && grid.coordinates != Coordinates::cartesian) {
    throw entry.error(entry.path() + " would make the radius periodic; give r another condition");
  }
  if (is_joined(lower) != is_joined(upper)) {
    throw entry.error(fmt::format("{} is periodic but {} is not; both sides of an axis must be",
                                  grid.side_name(joined),
                                  grid.side_name({axis, !joined.is_upper})));
  }
  grid.axes[axis].make_periodic();
  sides.box[lower.number()].clear();
  sides.box[upper.number()].clear();
}

/// Reads the first of `keys` that is given, for the boundary that `name` describes.
std::vector<SidePart> read_side(const Entry& table, const Names& keys, const std::string& name,
                                const Scope& scope) {
  if (const auto slip = table.slip(keys)) throw Error(*slip);
  const Names given = given_keys(table, keys);
  if (given.empty()) {
    throw table.error(
        fmt::format("{} has no condition; give {} in [boundary]", name, join_words(keys)));
  }
  return read_parts(table.require(given[0]), scope);
}

std::vector<SidePart> read_region_side(const Entry& table, const Names& keys, const Scope& scope) {
  std::vector<SidePart> parts = read_side(table, keys, "the edge of grid.region", scope);
  if (is_periodic(parts[0])) {
    throw parts[0].entry.error(
        "the edge of grid.region cannot be periodic; give boundary.region another condition");
  }
  return parts;
}

}  // namespace

Sides read_sides(const Entry& table, const Scope& scope, Grid& grid, bool has_region) {
  note_absent_sides(table, grid);
  const int side_count = 2 * grid.dimensions;
  const Names region_keys{"region", "all"};
  // Ask for every valid key first, so that "x_max" cannot pass for a slip for "x_min".
  std::vector<Names> given;
  if (has_region) given.push_back(given_keys(table, region_keys));
  for (int n = 0; n < side_count; ++n) {
    given.push_back(given_keys(table, keys_of(grid, Side::numbered(n), has_region)));
  }

  Sides sides;
  if (has_region) sides.region = read_region_side(table, region_keys, scope);
  for (int n = 0; n < side_count; ++n) {
    const Names keys = keys_of(grid, Side::numbered(n), has_region);
    if (!keys.empty()) sides.box[n] = read_side(table, keys, "the side " + keys[0], scope);
  }
  settle_beaten_keys(table, given);
  for (int axis = 0; axis < grid.dimensions; ++axis) join_periodic_sides(sides, grid, axis);
  return sides;
}

void read_periodic_axes(const Entry& table, Grid& grid) {
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const Names keys = given_keys(table, keys_of(grid, {axis, true}, false));
    if (keys.empty()) continue;
    const Entry entry = table.require(keys[0]);
    const Entry first = entry.is_list() && !entry.list().empty() ? entry.list()[0] : entry;
    if (is_periodic({first, std::nullopt})) grid.axes[axis].make_periodic();
  }
}

}  // namespace courant
