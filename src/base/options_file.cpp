#include "base/options_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <sstream>

#include "base/error.hpp"
#include "base/text.hpp"

namespace courant {
namespace {

constexpr std::uintmax_t most_option_bytes = 1 << 20;

/// Double quotes keep a word's blanks, and nothing is escaped.
Names option_words(const std::string& text) {
  std::istringstream stream(text);
  Names words;
  for (std::string word; stream >> std::quoted(word, '"', '\0');) words.push_back(word);
  return words;
}

bool names_options_file(const std::string& word) { return canonical_name(word) == "-options-file"; }

Names read_options_file(const std::string& path) {
  const auto refusal = [&](const std::string& reason) {
    return bad_input(fmt::format("-options_file {}: {}", in_quotes(path), reason));
  };
  std::error_code error;
  const std::uintmax_t bytes = std::filesystem::file_size(path, error);
  if (error) throw refusal(error.message());
  if (bytes > most_option_bytes) throw refusal("the file is larger than 1 MB");
  std::ifstream file(path);
  if (!file) throw refusal("the file cannot be read");

  Names options;
  int number = 1;
  for (std::string line; std::getline(file, line); ++number) {
    const Names words = option_words(line.substr(0, line.find('#')));
    if (!words.empty() && !words.front().starts_with('-')) {
      throw refusal(fmt::format("line {} must start with an option, such as -ksp_type", number));
    }
    if (std::ranges::any_of(words, names_options_file)) {
      throw refusal(fmt::format("line {} names another file of options", number));
    }
    options = joined(std::move(options), words);
  }
  return options;
}

}  // namespace

std::string expand_options_files(const std::string& options) {
  const Names words = option_words(options);
  if (std::ranges::none_of(words, names_options_file)) return options;
  std::string expanded;
  const auto add = [&](const std::string& word) {
    const bool needs_quotes = word.empty() || word.find(' ') != std::string::npos;
    expanded += needs_quotes ? '"' + word + "\" " : word + ' ';
  };
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (!names_options_file(*word)) {
      add(*word);
      continue;
    }
    if (++word == words.end()) throw bad_input("-options_file needs the name of a file");
    std::ranges::for_each(read_options_file(*word), add);
  }
  return expanded;
}

}  // namespace courant
