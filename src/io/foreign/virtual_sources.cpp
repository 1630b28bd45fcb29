#include "io/foreign/virtual_sources.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>
#include <utility>

namespace courant {
namespace {

std::size_t source_count(hid_t creation) {
  std::size_t count = 0;
  return H5Pget_virtual_count(creation, &count) < 0 ? 0 : count;
}

/// `get` is H5Pget_virtual_filename or H5Pget_virtual_dsetname.
template <class Get>
std::string source_name(Get get, hid_t creation, std::size_t source) {
  std::string name(std::max<ssize_t>(get(creation, source, nullptr, 0), 0), '\0');
  get(creation, source, name.data(), name.size() + 1);
  return name;
}

/// Where HDF5 looks for a source's file, in its order.
std::vector<Path> places_of_source(const Path& own, Path name) {
  if (name == ".") return {own};
  std::vector<Path> places;
  if (name.is_absolute()) places.push_back(std::exchange(name, name.filename()));
  const char* given = std::getenv("HDF5_VDS_PREFIX");
  std::istringstream prefixes(given != nullptr ? given : "");
  for (std::string prefix; std::getline(prefixes, prefix, ':');) {
    constexpr std::string_view origin = "${ORIGIN}";
    if (prefix.starts_with(origin)) prefix.replace(0, origin.size(), own.parent_path() / "");
    places.push_back(prefix / name);
  }
  std::error_code ignored;
  places.insert(places.end(), {own.parent_path() / name, name,
                               std::filesystem::canonical(own, ignored).parent_path() / name});
  return places;
}

}  // namespace

void require_virtual_sources(const Hdf5File& file, hid_t creation, const std::string& title) {
  for (std::size_t n = 0; n < source_count(creation); ++n) {
    const std::string name = source_name(H5Pget_virtual_filename, creation, n);
    const std::string dataset = source_name(H5Pget_virtual_dsetname, creation, n);
    if ((name + dataset).find('%') != std::string::npos) continue;  // a series of any length
    const std::vector<Path> places = places_of_source(file.path(), name);
    const auto found = std::ranges::find_if(places, [](const Path& place) {
      std::error_code ignored;
      return is_regular_file(place, ignored);
    });
    if (found != places.end() && Hdf5File::open_to_read(*found).holds_array(dataset)) continue;
    throw file.failure(fmt::format("{} is a virtual dataset, and its source {} in {} is missing",
                                   title, in_quotes(dataset), in_quotes(name)));
  }
}

std::optional<hsize_t> virtual_values(hid_t creation) {
  hsize_t total = 0;
  for (std::size_t n = 0; n < source_count(creation); ++n) {
    const Hdf5Handle place(H5Pget_virtual_vspace(creation, n));
    const hssize_t values = H5Sget_select_npoints(*place);
    if (values < 0) return std::nullopt;
    total += values;
  }
  return total;
}

}  // namespace courant
