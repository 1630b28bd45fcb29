#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace courant {

/// The most levels of brackets, and the most parts of a dotted key, that a case may have.
constexpr int deepest_nesting = 32;

/// One node of a case. It never moves, so an `Entry` stays valid as keys are added.
struct Value {
  enum class Kind : std::uint8_t { table, list, text, number, boolean };
  enum class Source : std::uint8_t { file, command_line, fallback };

  static std::unique_ptr<Value> make(Kind kind, Source source, std::string place);

  Value* find(std::string_view name) const;
  /// Adds `child` to a table, in the place of any other of that name.
  Value& put(std::string_view name, std::unique_ptr<Value> child);
  /// Adds `child` to a list.
  Value& append(std::unique_ptr<Value> child);
  void remove(std::string_view name);

  std::string path() const;
  /// Whether `--set` gave this value or any within it.
  bool has_override() const;

  Kind kind = Kind::table;
  Source source = Source::file;
  bool boolean = false;
  double number = 0;
  std::string text;
  /// In the order written.
  std::vector<std::unique_ptr<Value>> children;

  std::string place;
  Value* parent = nullptr;
  /// The name in the parent table, or the position in the parent list, counted from 1.
  std::string key;

  /// The keys that readers have asked this table for.
  std::set<std::string, std::less<>> asked;
  /// The keys that would have no effect here, each with the reason.
  std::map<std::string, std::string> idle;
};

}  // namespace courant
