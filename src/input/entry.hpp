#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/index.hpp"
#include "base/text.hpp"

namespace courant {

struct Value;

/// A handle on one value of a case (a table, a list or a scalar) that knows where it was written.
/// Asking for the wrong type throws a bad-input Error that names the place.
///
/// A table notes which keys were asked for, so that `Document::reject_unread` can refuse the rest.
/// Defaults and the proper spelling of names are written back, which yields the resolved case.
class Entry {
 public:
  explicit Entry(Value& value) : value_(&value) {}

  /// "blast.toml:14", or "--set scheme.flux".
  std::string place() const;
  /// "initial.rho", or "equation.gravity[2]" for the second of a list.
  std::string path() const;
  /// A bad-input Error that reads "PLACE: MESSAGE".
  Error error(const std::string& message) const;
  /// One that reads "PLACE: PATH must be EXPECTED, not WHAT IT IS".
  Error must_be(std::string_view expected) const;

  bool is_table() const;
  bool is_list() const;
  bool is_text() const;
  bool is_number() const;
  /// Whether `--set` gave the value.
  bool is_override() const;

  std::string text() const;
  bool boolean() const;
  /// A finite integer or float as written. `Scope::number` takes constant formulas too.
  double literal() const;
  /// The position in `names` of the text, compared as canonical names. `kind` is for the message:
  /// `unknown KIND "hlc"; did you mean "hllc"?`
  std::size_t choice(const Names& names, std::string_view kind) const;

  std::vector<Entry> list() const;
  /// A list of exactly `count`; `meaning` is for the message, as in "one per axis".
  std::vector<Entry> list(std::size_t count, std::string_view meaning) const;

  /// The table's keys in the order written; does not count as asking for them.
  Names keys() const;
  std::optional<Entry> find(std::string_view key) const;
  /// Fails if `key` is absent, blaming an unread key that looks like a slip for it if there is one.
  Entry require(std::string_view key) const;
  /// The Error for a table that has none of `keys`. It blames an unread key that looks like a slip
  /// for one of them or for the name of this table, if there is one, and else gives `message`.
  Error missing(const Names& keys, const std::string& message) const;
  /// That blame alone.
  std::optional<Error> slip(const Names& keys) const;
  /// The value of `key`, which is set to `fallback` if absent.
  Entry get(std::string_view key, double fallback) const;
  Entry get(std::string_view key, const std::string& fallback) const;
  bool flag(std::string_view key, bool fallback) const;
  /// The table `key`, empty if absent.
  Entry table(std::string_view key) const;
  /// Names keys of this table that mean something in other cases. If one is left unread, it is
  /// refused as having no effect, with `reason` (`on the scheme "godunov"`), rather than as
  /// unknown.
  void without_effect(const Names& keys, const std::string& reason) const;
  /// Removes `key` from the case. Handles on its value become invalid.
  void drop(std::string_view key) const;

 private:
  Value* value_;
};

/// The row of `rows` whose `name` the entry gives.
template <class Rows>
const auto& choose_row(const Entry& entry, const Rows& rows, std::string_view kind) {
  Names names;
  for (const auto& row : rows) names.emplace_back(row.name);
  return rows[entry.choice(names, kind)];
}

}  // namespace courant
