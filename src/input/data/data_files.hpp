#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "input/data/sampled_data.hpp"
#include "input/entry.hpp"

namespace courant {

/// Where a member of `[data]` finds its values.
struct DataRequest {
  Entry entry;
  std::filesystem::path file;
  bool is_field = false;
  std::string part;  ///< the dataset or the column
};

/// Paths start from `folder`. Throws a bad-input Error.
DataRequest read_data_request(const Entry& entry, const std::filesystem::path& folder);

/// The samples of each request. A table is read once, however many of them name it.
/// Local to the rank; throws a bad-input Error.
std::vector<std::shared_ptr<SampledData>> open_data(const std::vector<DataRequest>& requests);

}  // namespace courant
