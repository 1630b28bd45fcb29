#include "input/data/data_files.hpp"

#include <fmt/format.h>

#include <utility>

#include "input/tables/data_table.hpp"
#include "io/foreign/file_formats.hpp"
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

/// If the file that starts with these bytes holds arrays.
void refuse_as_table(const Path& path, std::string_view start) {
  refuse_other_array_formats(path, start);
  if (!starts_like_hdf5(start)) return;
  throw file_error("read", path,
                   R"(it is HDF5 or netCDF-4; name its field with the key "dataset")");
}

std::string read_table_file(const Path& path) {
  if (std::filesystem::file_size(path) > most_table_bytes) {
    refuse_as_table(path, signature_of(path));
    throw file_error("read", path, "a table may hold at most " + format_bytes(most_table_bytes));
  }
  std::optional<std::string> bytes = read_text_file(path);
  if (!bytes) throw file_error("read", path, "it cannot be opened");
  refuse_as_table(path, *bytes);
  return *std::move(bytes);
}

Error fault_of(const DataRequest& request, const Error& error) {
  return request.entry.error(request.entry.path() + ": " + error.what());
}

std::shared_ptr<SampledData> table_samples(const Path& path, DataTable table) {
  const std::array reach{table.abscissas.front(), table.abscissas.back()};
  const std::array lines{fmt::format(" (line {})", table.lowest_line),
                         fmt::format(" (line {})", table.highest_line)};
  return std::make_shared<SampledData>(
      path.string(),
      std::vector{DataAxis(table.variable, std::move(table.abscissas), reach, lines)},
      [values = std::move(table.values)](const Index3& sample) { return values[sample[0]]; });
}

/// Fills `samples` for the request numbered `first`, and for the later ones that read its table.
void open_table(const std::vector<DataRequest>& requests, std::size_t first,
                std::vector<std::shared_ptr<SampledData>>& samples) {
  const Path& path = requests[first].file;
  std::vector<std::size_t> readers;
  Names columns;
  for (std::size_t n = first; n < requests.size(); ++n) {
    if (requests[n].is_field || !std::filesystem::equivalent(requests[n].file, path)) continue;
    readers.push_back(n);
    columns.push_back(requests[n].part);
  }
  try {
    std::vector<DataTable> tables =
        parse_tables(read_table_file(path), path.string(), data_variables(), columns);
    for (std::size_t n = 0; n < readers.size(); ++n) {
      samples[readers[n]] = table_samples(requests[readers[n]].file, std::move(tables[n]));
    }
  } catch (const ColumnError& error) {
    throw fault_of(requests[readers[error.column]], error);
  } catch (const Error& error) {
    throw fault_of(requests[first], error);
  }
}

std::shared_ptr<SampledData> open_field(const DataRequest& request) {
  std::shared_ptr<StoredField> field;
  try {
    refuse_other_array_formats(request.file, signature_of(request.file));
    field = std::make_shared<StoredField>(request.file, request.part, data_variables());
  } catch (const Error& error) {
    throw fault_of(request, error);
  }
  std::vector<DataAxis> axes;
  for (const StoredAxis& axis : field->axes()) {
    axes.emplace_back(axis.name, axis.positions, axis.reach);
  }
  return std::make_shared<SampledData>(
      in_quotes(request.part) + " in " + request.file.string(), std::move(axes),
      [field](const Index3& sample) { return field->at(sample); },
      DataRemarks{field->doubts(), field->flat_variables(),
                  [field](const Index3& sample) { return field->why_missing(sample); }});
}

}  // namespace

DataRequest read_data_request(const Entry& entry, const Path& folder) {
  if (!entry.is_table()) throw entry.must_be(R"(a table such as { file = "a.csv", column = "b" })");
  const Path path = folder / entry.require("file").text();
  const std::optional<Entry> dataset = entry.find("dataset");
  const std::optional<Entry> column = entry.find("column");
  if (const auto slip = entry.slip({"dataset", "column"})) throw Error(*slip);
  if (dataset && column) {
    throw entry.error(entry.path() + " takes a dataset (HDF5) or a column (CSV), not both");
  }
  const std::optional<Entry> part = dataset ? dataset : column;
  DataRequest request{entry, path, dataset.has_value(), part ? part->text() : ""};
  if (!dataset && (path.extension() == ".h5" || path.extension() == ".hdf5")) {
    throw entry.error(entry.path() + ".dataset is missing; an HDF5 file needs it");
  }
  try {
    require_plain_file(path);
  } catch (const Error& error) {
    throw fault_of(request, error);
  }
  return request;
}

std::vector<std::shared_ptr<SampledData>> open_data(const std::vector<DataRequest>& requests) {
  std::vector<std::shared_ptr<SampledData>> samples(requests.size());
  for (std::size_t n = 0; n < requests.size(); ++n) {
    if (requests[n].is_field) samples[n] = open_field(requests[n]);
    if (!samples[n]) open_table(requests, n, samples);
  }
  return samples;
}

}  // namespace courant
