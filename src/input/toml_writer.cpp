#include "input/toml_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

namespace courant {
namespace {

bool is_table(const Value& value) { return value.kind == Value::Kind::table; }

/// Whether a member of a table is written.
bool is_kept(const Value& value) {
  if (!is_table(value)) return value.path() != "output.directory";
  return std::ranges::any_of(value.children, [](const auto& child) { return is_kept(*child); });
}

std::string write_text(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (c == '"' || c == '\\') result += '\\';
    result += byte < 0x20 || byte == 0x7f ? fmt::format("\\u{:04X}", byte) : std::string(1, c);
  }
  return result + '"';
}

std::string write_key(const std::string& key) {
  const bool is_bare = !key.empty() && std::ranges::all_of(key, [](unsigned char c) {
    return (c < 0x80 && std::isalnum(c) != 0) || c == '_' || c == '-';
  });
  return is_bare ? key : write_text(key);
}

/// The shortest digits that read back as `number`. As an integer, -0 would lose its sign.
std::string write_number(double number) {
  return number == 0 && std::signbit(number) ? "-0.0" : fmt::format("{}", number);
}

std::string write_value(const Value& value);

std::string write_member(const Value& value) {
  return write_key(value.key) + " = " + write_value(value);
}

std::string write_value(const Value& value) {
  if (value.kind == Value::Kind::text) return write_text(value.text);
  if (value.kind == Value::Kind::number) return write_number(value.number);
  if (value.kind == Value::Kind::boolean) return value.boolean ? "true" : "false";
  std::string items;
  for (const auto& child : value.children) {
    if (is_table(value) && !is_kept(*child)) continue;
    if (!items.empty()) items += ", ";
    items += is_table(value) ? write_member(*child) : write_value(*child);
  }
  return is_table(value) ? "{ " + items + " }" : '[' + items + ']';
}

void flatten_into(std::map<std::string, std::string>& values, const Value& value) {
  if (is_table(value)) {
    for (const auto& child : value.children) flatten_into(values, *child);
  } else if (is_kept(value)) {
    values[value.path()] = write_value(value);
  }
}

}  // namespace

std::string write_toml(const Value& root) {
  std::string loose;
  std::string tables;
  for (const auto& child : root.children) {
    if (!is_kept(*child)) continue;
    if (!is_table(*child)) {
      loose += write_member(*child) + '\n';
      continue;
    }
    tables += fmt::format("\n[{}]\n", write_key(child->key));
    for (const auto& member : child->children) {
      if (is_kept(*member)) tables += write_member(*member) + '\n';
    }
  }
  return loose.empty() && !tables.empty() ? tables.substr(1) : loose + tables;
}

std::map<std::string, std::string> flatten(const Value& root) {
  std::map<std::string, std::string> values;
  flatten_into(values, root);
  return values;
}

}  // namespace courant
