#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace courant {

inline bool is_control_byte(char c) { return static_cast<unsigned char>(c) < ' '; }

/// Whether neither bash nor sbatch would read anything into `word`.
bool needs_no_quotes(std::string_view word);

/// `word` as bash reads it back, on one line.
std::string shell_word(const std::string& word);

/// `path` as one word, which no command takes for an option.
std::string shell_path(const std::filesystem::path& path);

}  // namespace courant
