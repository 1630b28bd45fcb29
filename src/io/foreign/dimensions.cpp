#include "io/foreign/dimensions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "io/foreign/axis_meaning.hpp"

namespace courant {
namespace {

/// The group of `array`, and those above it up to the root.
std::vector<Path> groups_around(const StoredArray& array) {
  std::vector<Path> groups{("/" / Path(array.path())).lexically_normal().parent_path()};
  while (groups.back().has_relative_path()) groups.push_back(groups.back().parent_path());
  return groups;
}

std::string last_name(const std::string& path) { return Path(path).filename().string(); }

class DimensionFinder {
 public:
  DimensionFinder(const StoredArray& array, const Names& variables)
      : array_(array), file_(array.file()), variables_(variables) {}

  std::vector<StoredDimension> find() {
    for (std::size_t d = array_.extents().size(); d-- > 0;) found_.push_back(described(d));
    match_by_order();
    for (StoredDimension& dimension : found_) {
      if (dimension.list.empty()) continue;
      if (dimension.variable.empty()) dimension.variable = last_name(dimension.list);
      check_length(dimension);
    }
    return found_;
  }

 private:
  /// netCDF gives a dimension without a variable a scale that holds nothing.
  bool is_list(const std::string& path) const {
    if (path.empty() || !file_.holds_array(path)) return false;
    const StoredArray list(file_, path);
    return list.extents().size() == 1 &&
           !list.text("NAME").starts_with("This is a netCDF dimension but not a netCDF variable");
  }

  hsize_t length_of(const std::string& list) const { return StoredArray(file_, list).extents()[0]; }

  std::string meaning_of(const std::string& list) const {
    return variable_of_list(StoredArray(file_, list), variables_);
  }

  /// A list that lies along the same dimension, as x(i) does for k(j, i), and has a meaning.
  std::string auxiliary_list(const std::string& scale, const std::string& label) const {
    Names names;
    std::istringstream coordinates(array_.text("coordinates"));
    for (std::string name; coordinates >> name;) names.push_back(name);
    for (const std::string& name : joined(names, variables_)) {
      std::string path = find_near(array_, name);
      if (!is_list(path) || meaning_of(path).empty()) continue;
      const StoredArray list(file_, path);
      if (scale.empty() ? list.label(0) == label : list.scale(0) == scale) return path;
    }
    return "";
  }

  /// As far as its scale and its label tell.
  StoredDimension described(std::size_t number) const {
    StoredDimension dimension{number, array_.extents()[number]};
    const std::string scale = array_.scale(number);
    const std::string label = array_.label(number);
    if (scale.empty() && label.empty()) return dimension;
    const std::string name = label.empty() ? last_name(scale) : label;
    const std::string named = variable_named(name, variables_);
    const Names direct =
        scale.empty() ? Names{find_near(array_, label), find_near(array_, named)} : Names{scale};
    for (const std::string& path : direct) {
      if (dimension.list.empty() && is_list(path)) dimension.list = path;
    }
    if (dimension.list.empty() || (named.empty() && meaning_of(dimension.list).empty())) {
      const std::string auxiliary = auxiliary_list(scale, label);
      if (!auxiliary.empty()) dimension.list = auxiliary;
    }
    if (!dimension.list.empty()) dimension.variable = meaning_of(dimension.list);
    if (dimension.variable.empty()) dimension.variable = named;
    if (dimension.list.empty() && dimension.length > 1 && !(scale.empty() && named.empty())) {
      throw file_.failure(fmt::format(
          "the dimension {} of {} has no positions; add a list of them by that name (in netCDF, a "
          "coordinate variable)",
          in_quotes(name), array_.title()));
    }
    return dimension;
  }

  /// The lists in `groups` that are named like a variable which no dimension has yet. The first
  /// group that has a name hides it in the others.
  Names free_lists(const std::vector<Path>& groups) const {
    Names lists;
    for (const std::string& variable : variables_) {
      if (std::ranges::count(found_, variable, &StoredDimension::variable) > 0) continue;
      const auto home = std::ranges::find_if(
          groups, [&](const Path& group) { return is_list((group / variable).string()); });
      if (home != groups.end()) lists.push_back((*home / variable).string());
    }
    return lists;
  }

  /// Of more lists than lengths, those whose length is wanted, but for the array itself.
  Names plausible(Names lists, const Extents& lengths) const {
    if (lists.size() <= lengths.size()) return lists;
    std::erase_if(lists, [&](const std::string& list) {
      return std::ranges::count(lengths, length_of(list)) == 0 || list == "/" / Path(array_.path());
    });
    return lists;
  }

  bool fits(const Names& lists, const Extents& lengths) const {
    return std::ranges::equal(lists, lengths, {},
                              [&](const std::string& list) { return length_of(list); });
  }

  /// The lists for dimensions of these `lengths`, from as near the array as they can be had.
  Names lists_for(const Extents& lengths) const {
    const std::vector<Path> groups = groups_around(array_);
    for (auto end = groups.begin(); end++ != groups.end();) {
      Names lists = plausible(free_lists({groups.begin(), end}), lengths);
      if (fits(lists, lengths)) return lists;
    }
    return plausible(free_lists({groups.back()}), lengths);
  }

  /// Tries first with the dimensions of length 1, which may do without a list.
  void match_by_order() {
    for (const hsize_t shortest : {1, 2}) {
      std::vector<StoredDimension*> open;
      Extents lengths;
      for (StoredDimension& dimension : found_) {
        if (!dimension.list.empty() || !dimension.variable.empty()) continue;
        if (dimension.length < shortest) continue;
        open.push_back(&dimension);
        lengths.push_back(dimension.length);
      }
      const Names lists = lists_for(lengths);
      if (shortest == 1 && !fits(lists, lengths)) continue;
      if (lists.size() != open.size()) throw too_few_lists(open.size());
      for (std::size_t n = 0; n < open.size(); ++n) {
        open[n]->list = lists[n];
        open[n]->is_guessed = lengths[n] > 1 && std::ranges::count(lengths, lengths[n]) > 1;
      }
      return;
    }
  }

  Error too_few_lists(std::size_t wanted) const {
    const std::string x = find_near(array_, "x");
    const bool is_mesh = !x.empty() && StoredArray(file_, x).extents().size() > 1;
    Names names = free_lists(groups_around(array_));
    std::ranges::transform(names, names.begin(), last_name);
    return file_.failure(fmt::format(
        "{} needs {} of positions, named after the axes (x, y, z) or attached as dimension scales; "
        "the file has {}{}",
        array_.title(), wanted == 1 ? "one list" : fmt::format("{} lists", wanted),
        names.empty() ? "none" : join_words(names, "and"),
        is_mesh ? ".\n  A list has one axis: of a meshgrid, store x[0, :] and y[:, 0]" : ""));
  }

  void check_length(StoredDimension& dimension) const {
    const hsize_t positions = length_of(dimension.list);
    if (positions > dimension.length && array_.is_unlimited(dimension.number) &&
        array_.is_netcdf()) {
      dimension.length = positions;
    }
    if (positions == dimension.length) return;
    const bool is_told = !(array_.scale(dimension.number) + array_.label(dimension.number)).empty();
    throw file_.failure(fmt::format("{} holds {} positions, but {} has {} values along that axis{}",
                                    StoredArray(file_, dimension.list).title(), positions,
                                    array_.title(), dimension.length,
                                    is_told ? "" : "; the order is (z, y, x)"));
  }

  const StoredArray& array_;
  const Hdf5File& file_;
  const Names& variables_;
  std::vector<StoredDimension> found_;
};

}  // namespace

std::vector<StoredDimension> find_dimensions(const StoredArray& array, const Names& variables) {
  return DimensionFinder(array, variables).find();
}

std::string find_near(const StoredArray& array, const std::string& name) {
  for (const Path& group : groups_around(array)) {
    std::string path = (group / name).lexically_normal().string();
    if (array.file().holds_array(path)) return path;
  }
  return "";
}

}  // namespace courant
