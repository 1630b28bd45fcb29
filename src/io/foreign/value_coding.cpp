#include "io/foreign/value_coding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/parse_number.hpp"

namespace courant {
namespace {

std::optional<double> packing_number(const StoredArray& array, const std::string& attribute) {
  const std::vector<double> values = array.numbers(attribute).values;
  if (values.empty()) return std::nullopt;
  if (values.size() == 1 && std::isfinite(values[0])) return values[0];
  throw array.file().failure(
      fmt::format("the {} of {} must be one finite number", attribute, array.title()));
}

/// The two numbers in `array` that an attribute of another precision may mean: 0.1 in single
/// precision is either that very number, or the double nearest to 0.1.
std::array<double, 2> readings_of(double number, const NumberType& type, const StoredArray& array) {
  const bool is_single = !type.is_integer && type.bits == 32;
  const std::optional<double> decimal =
      is_single ? parse_number<double>(fmt::format("{}", static_cast<float>(number))) : number;
  return {array.rounded(number), array.rounded(decimal.value_or(number))};
}

}  // namespace

ValueCoding::ValueCoding(const StoredArray& array)
    : stored_(array.type()),
      is_signed_(stored_.is_signed),
      modulus_(std::ldexp(1.0, stored_.bits)),
      scale_(packing_number(array, "scale_factor")),
      offset_(packing_number(array, "add_offset")) {
  if (stored_.is_integer) read_sign(array);
  for (const char* attribute : {"_FillValue", "missing_value"}) read_marks(array, attribute);
  // GDAL's and rasterio's names for a missing value, which may also hold the text "None".
  for (const char* attribute : {"nodata", "nodatavals", "NoData", "nodata_value", "NODATA_value"}) {
    const std::string text = array.text(attribute);
    if (text.empty() || parse_number<double>(text)) read_marks(array, attribute);
  }
  for (const char* attribute : {"valid_range", "valid_min", "valid_max"}) {
    read_limits(array, attribute);
  }
}

void ValueCoding::read_sign(const StoredArray& array) {
  if (array.has("_Unsigned")) {
    const std::string word = canonical_name(array.text("_Unsigned"));
    const bool is_word = word == "true" || word == "false";
    is_signed_ = is_word ? word == "false" : array.numbers("_Unsigned").values != std::vector{1.0};
    return;
  }
  if (stored_.bits != 8) return;
  // Bytes may give their sign by a valid range in a wider type.
  std::vector<double> limits;
  for (const char* attribute : {"valid_range", "valid_min", "valid_max"}) {
    const NumberAttribute given = array.numbers(attribute);
    if (given.type.is_integer) limits = joined(limits, given.values);
  }
  if (limits.empty()) return;
  const auto [least, most] = std::ranges::minmax(limits);
  if (least >= 0 && most > 127 && most <= 255) is_signed_ = false;
}

void ValueCoding::read_marks(const StoredArray& array, const std::string& attribute) {
  const NumberAttribute given = array.numbers(attribute);
  for (const double number : given.values) {
    for (const double mark : readings_of(with_sign(number, given.type), given.type, array)) {
      marks_.push_back({mark, "its " + attribute});
    }
    if (is_unpacked(given.type) && !is_extreme(number)) {
      marks_.push_back({std::round(packed(number)), "its " + attribute + " when unpacked"});
    }
  }
}

void ValueCoding::read_limits(const StoredArray& array, const std::string& attribute) {
  const NumberAttribute given = array.numbers(attribute);
  if (given.values.empty()) return;
  const bool is_range = attribute == "valid_range";
  if (given.values.size() != (is_range ? 2 : 1)) {
    throw array.file().failure(fmt::format("the {} of {} must be {}", attribute, array.title(),
                                           is_range ? "two numbers" : "one number"));
  }
  for (std::size_t n = 0; n < given.values.size(); ++n) {
    bool is_upper = n == 1 || attribute == "valid_max";
    std::array ends = readings_of(with_sign(given.values[n], given.type), given.type, array);
    if (is_unpacked(given.type)) {
      ends.fill(std::round(packed(given.values[n])));
      is_upper = is_upper != (scale_.value_or(1) < 0);
    }
    const auto [lower, upper] = std::ranges::minmax(ends);
    if (is_upper && upper < most_.value) most_ = {upper, attribute};
    if (!is_upper && lower > least_.value) least_ = {lower, attribute};
  }
}

/// The conventions ask for attributes in the packed type. Writers that give those of packed
/// integers in floating point mean the unpacked values.
bool ValueCoding::is_unpacked(const NumberType& type) const {
  return (scale_ || offset_) && stored_.is_integer && !type.is_integer;
}

double ValueCoding::packed(double value) const {
  return (value - offset_.value_or(0)) / scale_.value_or(1);
}

double ValueCoding::with_sign(double stored) const {
  if (is_signed_ == stored_.is_signed) return stored;
  if (is_signed_) return stored >= modulus_ / 2 ? stored - modulus_ : stored;
  return stored < 0 ? stored + modulus_ : stored;
}

/// The same for an attribute, which may be written with either sign.
double ValueCoding::with_sign(double number, const NumberType& type) const {
  const bool fits = number >= -modulus_ / 2 && number < modulus_;
  return fits && !is_unpacked(type) ? with_sign(number) : number;
}

void ValueCoding::add_mark(double stored, const std::string& meaning) {
  marks_.push_back({with_sign(stored), meaning});
}

bool ValueCoding::is_extreme(double stored) const {
  const double least = is_signed_ ? -modulus_ / 2 : 0;
  return stored_.is_integer &&
         std::min(std::abs(stored - least), std::abs(least + modulus_ - 1 - stored)) <= 1;
}

/// Each rule has a pass of its own, which the compiler can vectorise.
void ValueCoding::decode(std::span<double> values) const {
  const auto apply = [values](auto rule) { std::ranges::transform(values, values.begin(), rule); };
  if (is_signed_ != stored_.is_signed) apply([this](double x) { return with_sign(x); });
  if (least_.value > -infinity)
    apply([end = least_.value](double x) { return x < end ? not_a_number : x; });
  if (most_.value < infinity)
    apply([end = most_.value](double x) { return x > end ? not_a_number : x; });
  for (const Mark& mark : marks_) {
    apply([value = mark.value](double x) { return x == value ? not_a_number : x; });
  }
  if (scale_) apply([scale = *scale_](double x) { return x * scale; });
  if (offset_) apply([offset = *offset_](double x) { return x + offset; });
}

bool ValueCoding::is_missing(double stored) const {
  decode({&stored, 1});
  return std::isnan(stored);
}

std::string ValueCoding::why_missing(double stored) const {
  const double value = with_sign(stored);
  const auto mark = std::ranges::find(marks_, value, &Mark::value);
  if (mark != marks_.end()) return fmt::format("{:.7g} is {}", value, mark->meaning);
  if (!(value < least_.value || value > most_.value)) return "";
  return fmt::format("{:.7g} is beyond its {}", value,
                     (value < least_.value ? least_ : most_).attribute);
}

std::optional<double> netcdf_default_fill(const NumberType& type) {
  if (!type.is_integer) return type.bits >= 32 ? std::optional(0x1.ep122) : std::nullopt;
  return type.is_signed ? 1 - std::ldexp(1.0, type.bits - 1) : std::ldexp(1.0, type.bits) - 1;
}

}  // namespace courant
