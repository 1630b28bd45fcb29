#include "input/overrides.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/unicode.hpp"
#include "input/encoding.hpp"
#include "input/toml_reader.hpp"

namespace courant {
namespace {

constexpr auto command_line = Value::Source::command_line;

using KeyPair = std::pair<std::string_view, std::string_view>;

/// Setting the first drops the second, a key of the same table, if the file gave it.
constexpr std::array<KeyPair, 6> displacements{{{"time.dt", "cfl"},
                                                {"time.dt", "tolerance"},
                                                {"time.cfl", "dt"},
                                                {"initial.riemann", "rho"},
                                                {"initial.riemann", "u"},
                                                {"initial.riemann", "p"}}};

/// The tables and keys that decide which options exist.
constexpr std::array<KeyPair, 4> method_keys{
    {{"scheme", "name"}, {"scheme", "flux"}, {"solver", "method"}, {"solver", "nonlinear"}}};

Names split_key(std::string_view key, std::string_view option) {
  Names parts;
  for (std::size_t start = 0; start <= key.size();) {
    const std::size_t dot = std::min(key.find('.', start), key.size());
    parts.emplace_back(trimmed(key.substr(start, dot - start)));
    if (parts.back().empty() || parts.size() > deepest_nesting) {
      throw bad_input(fmt::format("{}: {} is not a key such as time.end", option, in_quotes(key)));
    }
    start = dot + 1;
  }
  return parts;
}

/// The table `key` of `parent`, made if need be. A side given by name becomes `{ type = name }`.
Value& open_table(Value& parent, const std::string& key, const std::string& place) {
  Value* const old = parent.find(key);
  if (old == nullptr) return parent.put(key, Value::make(Value::Kind::table, command_line, place));
  if (old->kind == Value::Kind::text && parent.path() == "boundary") {
    old->kind = Value::Kind::table;
    old->put("type", Value::make(Value::Kind::text, old->source, old->place)).text = old->text;
  }
  if (old->kind != Value::Kind::table) {
    throw bad_input(fmt::format("{}: {} is not a table; set it as a whole", place, old->path()));
  }
  return *old;
}

void drop_displaced(const Value& value) {
  for (const auto& [path, displaced] : displacements) {
    const Value* const other = value.parent->find(displaced);
    if (value.path() == path && other != nullptr && other->source == Value::Source::file) {
      value.parent->remove(displaced);
    }
  }
}

void set(Value& root, std::string_view assignment) {
  if (!is_utf8(assignment)) throw bad_input("--set: the text is not UTF-8");
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos) {
    throw bad_input(
        fmt::format("--set: {} has no value; write table.key=value", in_quotes(assignment)));
  }
  const std::string_view key = trimmed(assignment.substr(0, equals));
  const std::string_view text = trimmed(assignment.substr(equals + 1));
  const Names parts = split_key(key, "--set");
  const std::string place = fmt::format("--set {}", key);

  auto value = read_toml_value(text, place);
  if (!value) {
    value = Value::make(Value::Kind::text, command_line, place);
    value->text = text;
  }
  Value* table = &root;
  for (std::size_t i = 0; i + 1 < parts.size(); ++i) table = &open_table(*table, parts[i], place);
  drop_displaced(table->put(parts.back(), std::move(value)));
}

void unset(Value& root, std::string_view key) {
  const Names parts = split_key(key, "--unset");
  Value* value = &root;
  for (const std::string& part : parts) {
    Value* const child = value->find(part);
    if (child == nullptr) {
      const Entry entry(*value);
      throw bad_input(fmt::format("--unset {}: the case has no such key{}", key,
                                  entry.is_table() ? suggestion(part, entry.keys()) : ""));
    }
    value = child;
  }
  value->parent->remove(parts.back());
}

/// `word` as one word of an options string, where PETSc knows double quotes but no escapes.
std::string petsc_word(const std::string& word, const std::string& place) {
  if (!is_utf8(word)) throw bad_input(place + ": the text is not UTF-8");
  const bool needs_quotes = word.empty() || word.find(' ') != std::string::npos;
  if (word.starts_with('"') || (needs_quotes && word.find('"') != std::string::npos)) {
    throw bad_input(
        fmt::format("{}: PETSc cannot take the double quote in {}", place, in_quotes(word)));
  }
  return needs_quotes ? '"' + word + '"' : word;
}

void append_petsc_options(Value& root, const Names& words) {
  const std::string place = "the PETSc options after --";
  Value& solver = open_table(root, "solver", place);
  auto options = Value::make(Value::Kind::text, command_line, place);
  if (Value* const old = solver.find("petsc")) options->text = Entry(*old).text();
  for (const std::string& word : words) {
    options->text += (options->text.empty() ? "" : " ") + petsc_word(word, place);
  }
  solver.put("petsc", std::move(options));
}

}  // namespace

void apply_overrides(Value& root, const Overrides& overrides) {
  for (const std::string& key : overrides.unset) unset(root, key);
  for (const std::string& assignment : overrides.set) set(root, assignment);
  if (!overrides.petsc.empty()) append_petsc_options(root, overrides.petsc);
}

bool overrides_method(const Value& root) {
  return std::ranges::any_of(method_keys, [&](const KeyPair& method) {
    const Value* const table = root.find(method.first);
    const Value* const value = table == nullptr ? nullptr : table->find(method.second);
    return value != nullptr && value->has_override();
  });
}

}  // namespace courant
