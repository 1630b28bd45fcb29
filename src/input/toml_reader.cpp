#include "input/toml_reader.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <vector>

#include "base/error.hpp"
#include "input/syntax_hint.hpp"
#include "input/tidy.hpp"

namespace courant {
namespace {

/// Turns the tree of toml++ into ours.
struct Converter {
  Value::Source source;
  /// The file, or the whole place of a value from the command line.
  const std::string& name;

  std::string place(const toml::source_region& region) const {
    return source == Value::Source::file ? fmt::format("{}:{}", name, region.begin.line) : name;
  }

  /// toml++ sorts keys by name, so their positions restore the order written.
  void fill(Value& value, const toml::table& table) const {
    std::vector<std::pair<const toml::key*, const toml::node*>> members;
    for (const auto& [key, node] : table) members.emplace_back(&key, &node);
    std::ranges::sort(members, [](const auto& a, const auto& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    for (const auto& [key, node] : members) {
      value.append(convert(*node, place(key->source()))).key = key->str();
    }
  }

  std::unique_ptr<Value> convert(const toml::node& node, const std::string& where) const {
    auto value = Value::make(Value::Kind::table, source, where);
    if (const auto* table = node.as_table()) {
      fill(*value, *table);
    } else if (const auto* list = node.as_array()) {
      value->kind = Value::Kind::list;
      for (const toml::node& item : *list) value->append(convert(item, place(item.source())));
    } else if (const auto* text = node.as_string()) {
      value->kind = Value::Kind::text;
      value->text = text->get();
    } else if (const auto* boolean = node.as_boolean()) {
      value->kind = Value::Kind::boolean;
      value->boolean = boolean->get();
    } else if (node.is_number()) {
      value->kind = Value::Kind::number;
      value->number = node.is_integer() ? static_cast<double>(node.as_integer()->get())
                                        : node.as_floating_point()->get();
    } else {
      throw bad_input(where + ": no key takes a date or a time of day; put text in quotes");
    }
    return value;
  }
};

std::string_view line_of(std::string_view text, std::size_t number) {
  for (; number > 1; --number) text.remove_prefix(text.find('\n') + 1);
  return text.substr(0, text.find('\n'));
}

std::string explain(const toml::parse_error& error, std::string_view line) {
  std::string_view description = error.description();
  const auto mentions = [&](std::string_view word) {
    return description.find(word) != std::string_view::npos;
  };
  if (mentions("escape sequence") || mentions("unicode scalar")) {
    return "a backslash in double quotes starts an escape; double it, or use single quotes";
  }
  const bool is_in_value =
      line.find('=') != std::string_view::npos || !(mentions("key") || mentions("table"));
  if (const auto hint = is_in_value ? syntax_hint(line) : std::nullopt) return *hint;
  constexpr std::string_view preamble = "Error while parsing ";
  if (description.starts_with(preamble)) description.remove_prefix(preamble.size());
  return fmt::format("invalid TOML {}", description);
}

}  // namespace

std::unique_ptr<Value> read_toml(std::string_view text, const std::string& name) {
  const std::string tidy = tidy_toml(text, name);
  const Converter converter{Value::Source::file, name};
  try {
    return converter.convert(toml::parse(tidy), name);
  } catch (const toml::parse_error& error) {
    throw bad_input(converter.place(error.source()) + ": " +
                    explain(error, line_of(tidy, error.source().begin.line)));
  }
}

std::unique_ptr<Value> read_toml_value(std::string_view text, const std::string& place) {
  try {
    const toml::table table = toml::parse(tidy_toml(fmt::format("value = {}", text), place));
    if (table.size() != 1) return nullptr;
    return Converter{Value::Source::command_line, place}.convert(table.at("value"), place);
  } catch (const toml::parse_error&) {
    return nullptr;
  } catch (const Error&) {
    return nullptr;
  }
}

}  // namespace courant
