#include "input/data/data_files.hpp"

#include <fmt/format.h>

#include <utility>

#include "input/tables/data_table.hpp"
#include "io/stored_field.hpp"

namespace courant {
namespace {

/// What data can depend on, in the order of a dataset's axes, fastest first.
Names data_variables() { return {"x", "r", "xi", "y", "theta", "eta", "z", "zeta", "t"}; }

void require_plain_file(const Path& path) {
  std::error_code error;
  if (std::filesystem::is_regular_file(path, error)) return;
  throw file_error("read", path, error ? error.message() : "it is not a plain file");
}

std::string read_table_file(const Path& path) {
  if (std::filesystem::file_size(path) > most_table_bytes) {
    throw file_error("read", path, "a table may hold at most " + format_bytes(most_table_bytes));
  }
  std::optional<std::string> bytes = read_text_file(path);
  if (!bytes) throw file_error("read", path, "it cannot be opened");
  return *std::move(bytes);
}

std::shared_ptr<SampledData> open_table(const Path& path, const std::string& column) {
  DataTable table = parse_table(read_table_file(path), path.string(), data_variables(), column);
  const std::array reach{table.abscissas.front(), table.abscissas.back()};
  const std::array lines{fmt::format(" (line {})", table.lowest_line),
                         fmt::format(" (line {})", table.highest_line)};
  return std::make_shared<SampledData>(
      path.string(),
      std::vector{DataAxis(table.variable, std::move(table.abscissas), reach, lines)},
      [values = std::move(table.values)](const Index3& sample) { return values[sample[0]]; });
}

std::shared_ptr<SampledData> open_field(const Path& path, const std::string& dataset) {
  const auto field = std::make_shared<StoredField>(path, dataset, data_variables());
  std::vector<DataAxis> axes;
  for (const StoredAxis& axis : field->axes()) {
    axes.emplace_back(axis.name, axis.positions, axis.reach);
  }
  return std::make_shared<SampledData>(in_quotes(dataset) + " in " + path.string(), std::move(axes),
                                       [field](const Index3& sample) { return field->at(sample); });
}

}  // namespace

std::shared_ptr<SampledData> open_data(const Entry& entry, const Path& path) {
  const std::optional<Entry> dataset = entry.find("dataset");
  const std::optional<Entry> column = entry.find("column");
  if (const auto slip = entry.slip({"dataset", "column"})) throw Error(*slip);
  if (dataset && column) {
    throw entry.error(entry.path() + " takes a dataset (HDF5) or a column (CSV), not both");
  }
  if (!dataset && (path.extension() == ".h5" || path.extension() == ".hdf5")) {
    throw entry.error(entry.path() + ".dataset is missing; an HDF5 file needs it");
  }
  const std::string part = dataset ? dataset->text() : column ? column->text() : "";
  try {
    require_plain_file(path);
    return dataset ? open_field(path, part) : open_table(path, part);
  } catch (const Error& error) {
    throw entry.error(entry.path() + ": " + error.what());
  }
}

}  // namespace courant
