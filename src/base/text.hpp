#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace courant {

using Names = std::vector<std::string>;

/// The items of `first`, then those of `second`.
template <class Item = std::string>
std::vector<Item> joined(std::vector<Item> first,
                         const std::type_identity_t<std::vector<Item>>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Lower case, with `_` and space as `-`: the form in which types, schemes and options compare.
std::string canonical_name(std::string_view name);

/// The candidate that `word` is most plausibly a slip for, if any is near enough.
std::optional<std::string> nearest_word(std::string_view word, const Names& candidates);

/// The end of a message about an unknown word: `; did you mean "x"?`, or else the valid words.
std::string suggestion(std::string_view word, const Names& candidates);

/// `a, b or c`, with `last` as the last joint.
std::string join_words(const Names& words, std::string_view last = "or");

/// `text` in double quotes for a message: control characters escaped, and cut short if long.
std::string in_quotes(std::string_view text);

/// The seconds in "90", "45s", "30m", "1h50m" or "2d"; nothing if it is not a duration.
std::optional<double> parse_duration(std::string_view text);

/// "0.42 s", "3m05s" or "1h50m".
std::string format_duration(double seconds);

/// "512 B" or "1.5 GiB".
std::string format_bytes(double bytes);

}  // namespace courant
