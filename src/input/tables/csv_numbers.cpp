#include "input/tables/csv_numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/parse_number.hpp"

namespace courant {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

/// Whether the number's mark has one to three digits before it, and just three after.
bool may_group_thousands(std::string_view number) {
  number.remove_prefix(number.find_first_not_of("+-"));
  const std::size_t mark = number.find_first_of(".,");
  return mark >= 1 && mark <= 3 && number[0] != '0' && number.size() == mark + 4 &&
         number.find_last_not_of(decimal_digits) == mark;
}

}  // namespace

std::optional<double> number_in_cell(std::string_view cell) {
  if (cell.starts_with('+') && !cell.starts_with("+-")) cell.remove_prefix(1);
  std::string text(cell);
  std::ranges::replace(text, ',', '.');
  std::ranges::replace(text, 'D', 'e');  // Fortran's exponent
  const std::optional<double> value = parse_number<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

bool starts_like_number(std::string_view cell) {
  const std::size_t digit = cell.find_first_of(decimal_digits);
  return digit != std::string_view::npos && digit == cell.find_first_not_of("+-.,(");
}

void DecimalMark::observe(const std::string& cell, const CsvLines& lines) {
  const std::size_t at = cell.find_first_of(".,");
  if (at == std::string::npos) return;
  if (!first_) first_ = Sighting{cell[at], cell, lines};
  if (cell[at] != first_->mark) {
    throw lines.error(fmt::format(
        "{} and {} on line {} have different decimal marks; use one, and no thousands separators",
        in_quotes(cell), in_quotes(first_->cell), first_->place.number()));
  }
  is_proven_ = is_proven_ || cell[at] == usual_ || !may_group_thousands(cell);
}

void DecimalMark::confirm() const {
  if (!first_ || is_proven_) return;
  throw first_->place.error(fmt::format(
      "{} is ambiguous, as \"{}\" may mark decimals or thousands; write decimals with \"{}\", and "
      "no thousands separators",
      in_quotes(first_->cell), first_->mark, usual_));
}

}  // namespace courant
