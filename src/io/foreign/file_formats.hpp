// What to tell the user of a file that cannot be read as it is.
#pragma once

#include <string>

#include "io/files.hpp"

namespace courant {

/// The first bytes of a file, which tell its format.
std::string signature_of(const Path& path);

/// Throws a file failure, with the remedy, if `path` has the `start` of a format of arrays that is
/// not HDF5.
void refuse_other_array_formats(const Path& path, std::string_view start);

/// True of netCDF-4 too.
inline bool starts_like_hdf5(std::string_view start) {
  return start.starts_with("\x89HDF\r\n\x1a\n");
}

/// "is compressed with ...", and the remedy. `stored_name` is the filter's in the file, if any.
std::string missing_filter_text(int filter, const std::string& stored_name, const Path& path);

}  // namespace courant
