// A virtual dataset shows parts of others. HDF5 gives its fill value where one cannot be opened.
#pragma once

#include <optional>

#include "io/hdf5_file.hpp"

namespace courant {

/// Throws a file failure that names the first source which is not there. `creation` is the list of
/// creation properties of the virtual dataset `title` in `file`.
void require_virtual_sources(const Hdf5File& file, hid_t creation, const std::string& title);

/// How many values the sources give in all; nothing if they grow with the dataset.
std::optional<hsize_t> virtual_values(hid_t creation);

}  // namespace courant
