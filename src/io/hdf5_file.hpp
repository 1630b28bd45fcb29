#pragma once

#include <hdf5.h>

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "base/communicator.hpp"
#include "base/text.hpp"
#include "grid/box.hpp"
#include "io/files.hpp"
#include "io/mpi_file_name.hpp"

namespace courant {

/// Owns an HDF5 identifier of any kind.
class Hdf5Handle {
 public:
  explicit Hdf5Handle(hid_t id = H5I_INVALID_HID) : id_(id) {}
  Hdf5Handle(Hdf5Handle&& other) noexcept : id_(other.release()) {}
  Hdf5Handle& operator=(Hdf5Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Hdf5Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  hid_t operator*() const { return id_; }
  hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_;
};

/// The extents of a dataset, x first; the file has them in the opposite order.
struct Shape {
  int dimensions = 1;
  Index3 points{1, 1, 1};

  Index size() const { return points[0] * points[1] * points[2]; }
  bool operator==(const Shape&) const = default;
};

/// An open HDF5 file, which takes no lock. Failures throw a file failure that names it.
class Hdf5File {
 public:
  static Hdf5File create(const Path& path);
  static Hdf5File open_to_read(const Path& path);
  /// Collective, as are `write_box` and closing then.
  static Hdf5File open_to_write(const Path& path, const Communicator& communicator);
  /// Closes the file and reports a failure, which the destructor cannot.
  void close();
  Error failure(std::string_view reason) const { return file_error(action_, path_, reason); }
  /// That of the last call to HDF5.
  Error last_failure() const;
  hid_t id() const { return *file_; }
  const Path& path() const { return path_; }

  /// Attributes of the root, or of `group`. `Number` is Index, std::uint64_t or double.
  template <class Number>
  void set_number(const std::string& name, Number value, const std::string& group = "/");
  template <class Number>
  Number number(const std::string& name, const std::string& group = "/") const;
  Names attribute_names(const std::string& group) const;
  /// A UTF-8 attribute of the root, of variable length: what other programs read most easily.
  void set_text(const std::string& name, const std::string& text);
  std::string text(const std::string& name) const;

  /// Text as a dataset of fixed length, which is safe to read however it has been damaged.
  void add_text_dataset(const std::string& name, const std::string& text);
  std::string text_dataset(const std::string& name) const;

  void add_group(const std::string& name);
  /// A contiguous dataset of doubles, with its place in the file fixed but nothing written.
  void add_array(const std::string& name, const Shape& shape);
  /// Makes the 1D array `scale` the positions of `array` along `axis` (0 for x).
  void attach_scale(const std::string& array, int axis, const std::string& scale);
  /// The root's datasets that are not scales, in the order in which they were added.
  Names array_names() const;
  bool holds_array(const std::string& name) const;
  Shape shape(const std::string& array) const;

  /// `values` are packed with x fastest. The box may be empty.
  void write_box(const std::string& array, const Box& box, const double* values);
  void read_box(const std::string& array, const Box& box, double* values) const;

 private:
  Hdf5File(Path path, std::string action);

  /// Passes on the result of a call to HDF5, unless it stands for a failure.
  template <class Result>
  Result check(Result result) const;
  Hdf5Handle own(hid_t id) const;
  Hdf5Handle access_properties() const;
  Hdf5Handle dataset(const std::string& name) const;
  Hdf5Handle text_type(std::size_t length) const;
  void set_attribute(const std::string& group, const std::string& name, hid_t type,
                     const void* value);
  /// The dataspaces, in memory and in the file, for moving `box` of `array`.
  std::pair<Hdf5Handle, Hdf5Handle> select(const Hdf5Handle& array, const Box& box) const;

  Path path_;
  std::string action_;
  std::unique_ptr<MpiFileName> mpi_name_;  ///< outlives `file_`
  Hdf5Handle transfer_;
  Hdf5Handle file_;
};

}  // namespace courant
