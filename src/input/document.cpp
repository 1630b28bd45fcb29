#include "input/document.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "input/encoding.hpp"
#include "input/overrides.hpp"
#include "input/toml_reader.hpp"
#include "input/toml_writer.hpp"
#include "input/unread.hpp"

namespace courant {
namespace {

constexpr std::size_t largest_case = std::size_t{4} << 20;

void check_size(std::size_t bytes, const std::string& name) {
  if (bytes <= largest_case) return;
  throw bad_input(
      fmt::format("{}: a case file may hold at most {}", name, format_bytes(largest_case)));
}

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

}  // namespace

std::string read_case_file(const std::filesystem::path& path) {
  const auto failure = [&] {
    const std::string cause = std::generic_category().message(errno);
    return bad_input(fmt::format("{}: cannot read the case: {}", path.string(), cause));
  };
  const std::unique_ptr<std::FILE, CloseFile> file(std::fopen(path.c_str(), "rb"));
  if (!file) throw failure();
  // A pipe or a device has no size to ask for, so read until the limit is passed.
  std::string bytes;
  for (int c = 0; bytes.size() <= largest_case && (c = std::getc(file.get())) != EOF;) {
    bytes += static_cast<char>(c);
  }
  if (std::ferror(file.get()) != 0) throw failure();
  check_size(bytes.size(), path.string());
  return bytes;
}

Document::Document(std::string_view bytes, const std::string& name, const Overrides& overrides) {
  check_size(bytes.size(), name);
  root_ = read_toml(decode_text(bytes, name), name);
  apply_overrides(*root_, overrides);
}

Document::Document(Document&&) noexcept = default;
Document& Document::operator=(Document&&) noexcept = default;
Document::~Document() = default;

Entry Document::root() const { return Entry(*root_); }

void Document::reject_unread() { reject_unread_keys(*root_, overrides_method(*root_)); }

std::map<std::string, std::string> Document::known_keys() const {
  std::map<std::string, std::string> keys;
  for (const std::string name : {"equation", "time", "scheme", "solver", "grid"}) {
    const Value* const table = root_->find(name);
    if (table == nullptr) continue;
    for (const std::string& key : table->asked) keys.emplace(key, fmt::format("{}.{}", name, key));
  }
  return keys;
}

std::string Document::resolved() const { return write_toml(*root_); }

std::map<std::string, std::string> Document::flattened() const { return flatten(*root_); }

}  // namespace courant
