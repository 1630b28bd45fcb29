#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "base/index.hpp"

namespace courant {

/// A JSON value. Objects keep their keys in the order given.
class Json {
 public:
  using Array = std::vector<Json>;
  using Object = std::vector<std::pair<std::string, Json>>;
  using Value = std::variant<std::monostate, bool, Index, double, std::string, Array, Object>;

  /// null
  Json() = default;
  // NOLINTBEGIN(google-explicit-constructor): a document is written as `json["steps"] = 10`.
  Json(bool value) : value_(value) {}
  template <std::integral Integer>
  Json(Integer value) : value_(static_cast<Index>(value)) {}
  Json(double value) : value_(value) {}
  Json(const char* text) : value_(std::string(text)) {}
  Json(std::string text) : value_(std::move(text)) {}
  Json(Array items) : value_(std::move(items)) {}
  Json(Object members) : value_(std::move(members)) {}
  // NOLINTEND(google-explicit-constructor)

  /// Nothing if `text` is not JSON, or is nested more than 64 deep.
  static std::optional<Json> parse(std::string_view text);

  /// The member `key`, added if absent; null becomes an object. Valid until another is added.
  Json& operator[](std::string_view key);
  /// Appends to an array; null becomes one.
  void push_back(Json item);

  const Value& value() const { return value_; }
  /// The member `key`; null if there is none, or this is not an object.
  const Json& at(std::string_view key) const;
  std::optional<double> number() const;
  std::optional<std::string> text() const;

  /// Indented, with a final newline. NaN and infinity become null, and invalid UTF-8 U+FFFD.
  std::string dump() const;

 private:
  Value value_;
};

}  // namespace courant
