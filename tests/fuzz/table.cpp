// Any bytes are either refused as bad input that names the file, or give a sound table.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <functional>

#include "base/error.hpp"
#include "base/unicode.hpp"
#include "input/tables/data_table.hpp"

namespace courant::test::table_fuzz {
namespace {

bool is_sound(const DataTable& table) {
  const auto is_finite = [](double value) { return std::isfinite(value); };
  const std::size_t rows = table.values.size();
  const auto [first, last] = std::minmax(table.lowest_line, table.highest_line);
  return rows >= 2 && table.abscissas.size() == rows && first > 1 && last - first + 1 >= rows &&
         std::ranges::all_of(joined(table.abscissas, table.values), is_finite) &&
         std::ranges::adjacent_find(table.abscissas, std::greater_equal()) == table.abscissas.end();
}

void read(std::string_view bytes, std::string_view column) {
  try {
    if (!is_sound(parse_table(bytes, "a.csv", {"t", "x", "y"}, column))) std::abort();
  } catch (const Error& error) {
    const std::string_view message = error.what();
    if (error.status() != ExitStatus::bad_input) throw;
    if (!message.starts_with("a.csv:") || !is_utf8(message)) throw;
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const char* column : {"level", ""})
    read({reinterpret_cast<const char*>(data), size}, column);
  return 0;
}

}  // namespace courant::test::table_fuzz
