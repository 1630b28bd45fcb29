#include "input/syntax_hint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "base/parse_number.hpp"
#include "base/text.hpp"
#include "input/encoding.hpp"
#include "input/toml_reader.hpp"

namespace courant {
namespace {

std::optional<double> as_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  return parse_number<double>(text);
}

/// The values of a list or an inline table that have no quotes.
std::vector<std::string_view> bare_values(std::string_view text) {
  std::vector<std::string_view> values;
  std::size_t start = 0;
  int parentheses = 0;
  char quote = 0;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    const char c = at < text.size() ? text[at] : ',';
    if (quote != 0 || c == '"' || c == '\'') {
      quote = quote == 0 ? c : (c == quote ? '\0' : quote);
      continue;
    }
    parentheses += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
    if (parentheses > 0 || std::string_view(",=[]{}").find(c) == std::string_view::npos) continue;
    if (c != '=') values.push_back(text.substr(start, at - start));
    start = at + 1;
  }
  return values;
}

std::optional<std::string> value_hint(std::string_view text) {
  const std::string value(trimmed(text));
  if (value.empty() || value.find_first_of("\"'") != std::string::npos) return std::nullopt;
  if (read_toml_value(value, "")) return std::nullopt;
  const std::string shown = in_quotes(value);
  if (const auto number = as_number(value)) {
    return fmt::format("TOML does not take {} as a number; write {}", shown, *number);
  }
  std::string with_point = value;
  std::ranges::replace(with_point, ',', '.');
  if (const auto number = as_number(with_point); number && !value.ends_with(',')) {
    return fmt::format("{} has a decimal comma; write {}", shown, *number);
  }
  if (value.ends_with(',') || value.ends_with(';')) {
    return fmt::format("remove the \"{}\" at the end of the line", value.back());
  }
  const std::string lower = canonical_name(value);
  if (lower == "true" || lower == "false") return fmt::format("write {} in lower case", lower);
  return fmt::format("a word or a formula needs quotes: write {}", shown);
}

}  // namespace

std::optional<std::string> syntax_hint(std::string_view line) {
  constexpr std::size_t longest_examined = 4096;
  if (line.size() > longest_examined) return std::nullopt;
  const std::size_t equals = line.find('=');
  const bool has_key = equals < line.find_first_of("[{");
  const std::string_view value = has_key ? trimmed(line.substr(equals + 1)) : line;
  if (has_key && !value.starts_with('[') && !value.starts_with('{')) return value_hint(value);
  for (const std::string_view item : bare_values(value)) {
    if (auto hint = value_hint(item)) return hint;
  }
  return std::nullopt;
}

}  // namespace courant
