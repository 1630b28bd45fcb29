#include "io/foreign/file_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <string_view>

#include "base/shell.hpp"
#include "base/text.hpp"

namespace courant {
namespace {

struct ArrayFormat {
  std::string_view signature;
  std::string_view name;
  /// Takes the old file and the new.
  std::string_view converter;
};

constexpr std::array other_array_formats{
    ArrayFormat{"CDF\x01", "netCDF-3 (classic)", "nccopy -k nc4"},
    ArrayFormat{"CDF\x02", "netCDF-3 (64-bit offset)", "nccopy -k nc4"},
    ArrayFormat{"CDF\x05", "netCDF-3 (CDF-5, 64-bit data)", "nccopy -k nc4"},
    ArrayFormat{"\x0e\x03\x13\x01", "HDF4", "h4toh5"}};

struct RegisteredFilter {
  int number;
  std::string_view name;
};

constexpr int lzf_filter = 32000;

/// From The HDF Group's register. A file need not hold its filter's name.
constexpr auto registered_filters = std::to_array<RegisteredFilter>({{1, "gzip"},
                                                                     {4, "szip"},
                                                                     {307, "bzip2"},
                                                                     {lzf_filter, "lzf"},
                                                                     {32001, "blosc"},
                                                                     {32004, "lz4"},
                                                                     {32008, "bitshuffle"},
                                                                     {32013, "zfp"},
                                                                     {32015, "zstd"},
                                                                     {32026, "blosc2"}});

std::string conversion(std::string_view converter, const Path& path) {
  Path converted = path;
  converted.replace_filename(path.stem().string() + "-new" + path.extension().string());
  return fmt::format("{} {} {}", converter, shell_path(path), shell_path(converted));
}

}  // namespace

std::string signature_of(const Path& path) {
  std::string bytes(8, '\0');
  std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes));
  return bytes;
}

void refuse_other_array_formats(const Path& path, std::string_view start) {
  for (const ArrayFormat& format : other_array_formats) {
    if (!start.starts_with(format.signature)) continue;
    throw file_error("read", path,
                     fmt::format("it is {}, and only netCDF-4 and HDF5 are read.\n  Convert it: {}",
                                 format.name, conversion(format.converter, path)));
  }
}

std::string missing_filter_text(int filter, const std::string& stored_name, const Path& path) {
  const auto* const known =
      std::ranges::find(registered_filters, filter, &RegisteredFilter::number);
  const std::string name(known == registered_filters.end() ? stored_name : known->name);
  const std::string remedy =
      filter == lzf_filter
          ? R"(Save it again from h5py, with compression="gzip".)"
          : "Set HDF5_PLUGIN_PATH to the folder of its plugin, or convert the file on a machine "
            "that has it: " +
                conversion("h5repack -f GZIP=4", path);
  return fmt::format("is compressed with the filter {}{}, which HDF5 lacks here.\n  {}", filter,
                     name.empty() ? "" : " (" + in_quotes(name) + ")", remedy);
}

}  // namespace courant
