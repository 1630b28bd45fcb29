#include "io/checkpoint.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "base/splitmix.hpp"
#include "io/shared_file.hpp"

namespace courant {
namespace {

using Checksum = std::uint64_t;

/// One-to-one in each argument, so a change to any single value always changes a checksum.
Checksum mix(Checksum seed, Checksum bits) { return splitmix(seed ^ bits); }

Checksum mix_number(Checksum seed, double value) {
  return mix(seed, std::bit_cast<Checksum>(value));
}

Checksum mix_text(Checksum seed, const std::string& text) {
  for (const char letter : text) seed = mix(seed, static_cast<unsigned char>(letter));
  return mix(seed, text.size());
}

Checksum header_checksum(const CheckpointHeader& header) {
  Checksum sum = mix_number(mix(file_format, header.moment.step), header.moment.time);
  for (const auto& [name, value] : header.numbers) sum = mix_number(mix_text(sum, name), value);
  return mix_text(sum, header.case_text);
}

/// Each value is mixed with its field and global index; their sum ignores the decomposition.
Checksum full_checksum(const CheckpointHeader& header, const Block& block,
                       const std::vector<CheckpointField>& fields) {
  const Index3 points = block.grid().points();
  Checksum sum = 0;
  for (const CheckpointField& entry : fields) {
    const Checksum seed = mix_text(0, entry.name);
    for_each_row(block.box(), [&](Index j, Index k) {
      const Index3 start = block.global({0, j, k});
      const Index first = start[0] + points[0] * (start[1] + points[1] * start[2]);
      const double* row = entry.field->row(j, k);
      for (Index i = 0; i < block.count()[0]; ++i) sum += mix_number(mix(seed, first + i), row[i]);
    });
  }
  return header_checksum(header) + block.communicator().wrapping_sum(sum);
}

std::string dataset_name(const CheckpointField& entry) { return "state/" + entry.name; }

FieldSource as_source(const CheckpointField& entry) {
  return {dataset_name(entry), [field = entry.field](const Box& box, double* out) {
            for_each_row(box, [&](Index j, Index k) {
              out = std::copy_n(field->row(j, k) + box.begin[0], box.count(0), out);
            });
          }};
}

void write_header(Hdf5File& file, const CheckpointHeader& header, Checksum checksum) {
  file.set_number("header_checksum", header_checksum(header));
  file.set_number("checksum", checksum);
  file.add_text_dataset("case", header.case_text);
  file.add_group("numbers");
  for (const auto& [name, value] : header.numbers) file.set_number(name, value, "numbers");
}

CheckpointHeader read_header(const Hdf5File& file) {
  CheckpointHeader header{read_moment(file), file.text_dataset("case"), {}};
  for (const std::string& name : file.attribute_names("numbers")) {
    header.numbers[name] = file.number<double>(name, "numbers");
  }
  if (file.number<Checksum>("header_checksum") != header_checksum(header)) {
    throw file.failure("it is damaged (the header's checksum does not match)");
  }
  return header;
}

void read_field(const Hdf5File& file, const Block& block, const CheckpointField& entry) {
  const std::string name = dataset_name(entry);
  if (file.shape(name) != Shape{block.dimensions(), block.grid().points()}) {
    throw file.failure(in_quotes(entry.name) + " is on another grid");
  }
  std::vector<double> values;
  for (const Box& slab : cut_into_slabs(block.box())) {
    values.resize(slab.size());
    file.read_box(name, shifted(slab, block.offset()), values.data());
    const double* next = values.data();
    for_each_row(slab, [&](Index j, Index k) {
      std::copy_n(next, slab.count(0), entry.field->row(j, k) + slab.begin[0]);
      next += slab.count(0);
    });
  }
}

}  // namespace

void write_checkpoint(const Path& path, const Path& previous, const Block& block,
                      const CheckpointHeader& header, const std::vector<CheckpointField>& fields) {
  const Checksum checksum = full_checksum(header, block, fields);
  FileContents contents{header.moment,
                        {},
                        [&](Hdf5File& file) { write_header(file, header, checksum); },
                        header.case_text.size()};
  for (const CheckpointField& entry : fields) {
    contents.arrays.push_back(grid_array(block, as_source(entry)));
  }

  const Communicator& communicator = block.communicator();
  write_shared_file(path, communicator, contents, [&](const Path& temporary) {
    communicator.agree([&] { sync_to_disk(temporary); });  // Each node has a cache of its own.
    communicator.on_root([&] {
      std::error_code error;
      if (!previous.empty() && std::filesystem::exists(path, error)) move_file(path, previous);
      move_file(temporary, path);
      sync_to_disk(path.has_parent_path() ? path.parent_path() : ".");
    });
  });
}

// The ranks read independently, so that damage which only one of them meets cannot hang the rest.

CheckpointHeader read_checkpoint_header(const Path& path, const Communicator& communicator) {
  CheckpointHeader header;
  communicator.agree([&] { header = read_header(Hdf5File::open_to_read(path)); });
  return header;
}

CheckpointHeader read_checkpoint(const Path& path, const Block& block,
                                 const std::vector<CheckpointField>& fields) {
  CheckpointHeader header;
  Checksum stored = 0;
  std::vector<CheckpointField> held;
  block.communicator().agree([&] {
    const Hdf5File file = Hdf5File::open_to_read(path);
    header = read_header(file);
    stored = file.number<Checksum>("checksum");
    for (const CheckpointField& entry : fields) {
      if (entry.is_optional && !file.holds_array(dataset_name(entry))) continue;
      read_field(file, block, entry);
      held.push_back(entry);
    }
  });
  if (block.communicator().any(stored != full_checksum(header, block, held))) {
    throw file_error("read", path, "it is damaged (the checksum does not match)");
  }
  return header;
}

}  // namespace courant
