#include "io/hdf5_file.hpp"

#include <hdf5_hl.h>

#include <algorithm>
#include <cstdint>
#include <type_traits>

namespace courant {
namespace {

/// The deepest cause on HDF5's error stack, cut down to the system's own words if it quotes them.
std::string failure_reason() {
  std::string reason = "unknown HDF5 error";
  const auto keep = [](unsigned /*depth*/, const H5E_error2_t* error, void* text) -> herr_t {
    if (error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, keep, &reason);
  const std::string_view marker = "error message = '";
  const std::size_t found = reason.find(marker);
  if (found == std::string::npos) return reason;
  const std::size_t start = found + marker.size();
  return reason.substr(start, reason.find('\'', start) - start);
}

template <class Number>
hid_t native_type() {
  if constexpr (std::is_floating_point_v<Number>) return H5T_NATIVE_DOUBLE;
  return std::is_signed_v<Number> ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64;
}

std::array<hsize_t, 3> slowest_first(const Index3& values, int dimensions) {
  std::array<hsize_t, 3> reversed{};
  std::reverse_copy(values.begin(), values.begin() + dimensions, reversed.begin());
  return reversed;
}

template <class Info>
herr_t collect_name(hid_t /*parent*/, const char* name, const Info* /*info*/, void* names) {
  static_cast<Names*>(names)->emplace_back(name);
  return 0;
}

}  // namespace

Error Hdf5File::last_failure() const { return failure(failure_reason()); }

template <class Result>
Result Hdf5File::check(Result result) const {
  if (result < 0) throw last_failure();
  return result;
}

Hdf5Handle Hdf5File::own(hid_t id) const { return Hdf5Handle(check(id)); }

Hdf5File::Hdf5File(Path path, std::string action)
    : path_(std::move(path)), action_(std::move(action)) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  transfer_ = own(H5Pcreate(H5P_DATASET_XFER));
}

Hdf5Handle Hdf5File::access_properties() const {
  Hdf5Handle access = own(H5Pcreate(H5P_FILE_ACCESS));
  // The format of HDF5 1.8 is the oldest whose metadata has checksums.
  check(H5Pset_libver_bounds(*access, H5F_LIBVER_V18, H5F_LIBVER_V18));
  check(H5Pset_file_locking(*access, false, true));
  return access;
}

Hdf5File Hdf5File::create(const Path& path) {
  Hdf5File file(path, "write");
  const Hdf5Handle creation = file.own(H5Pcreate(H5P_FILE_CREATE));
  file.check(H5Pset_link_creation_order(*creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  file.file_ =
      file.own(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, *creation, *file.access_properties()));
  return file;
}

Hdf5File Hdf5File::open_to_read(const Path& path) {
  Hdf5File file(path, "read");
  file.file_ = file.own(H5Fopen(path.c_str(), H5F_ACC_RDONLY, *file.access_properties()));
  return file;
}

Hdf5File Hdf5File::open_to_write(const Path& path, const Communicator& communicator) {
  Hdf5File file(path, "write");
  const Hdf5Handle access = file.access_properties();
  const char* name = path.c_str();
  if (communicator.size() > 1) {
    file.mpi_name_ = std::make_unique<MpiFileName>(path);
    name = file.mpi_name_->c_str();
    file.check(H5Pset_fapl_mpio(*access, communicator.handle(), MPI_INFO_NULL));
    file.check(H5Pset_dxpl_mpio(*file.transfer_, H5FD_MPIO_COLLECTIVE));
  }
  communicator.agree([&] { file.file_ = file.own(H5Fopen(name, H5F_ACC_RDWR, *access)); });
  return file;
}

void Hdf5File::close() { check(H5Fclose(file_.release())); }

void Hdf5File::set_attribute(const std::string& group, const std::string& name, hid_t type,
                             const void* value) {
  const Hdf5Handle owner = own(H5Gopen2(*file_, group.c_str(), H5P_DEFAULT));
  const Hdf5Handle space = own(H5Screate(H5S_SCALAR));
  const Hdf5Handle attribute =
      own(H5Acreate2(*owner, name.c_str(), type, *space, H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(*attribute, type, value));
}

template <class Number>
void Hdf5File::set_number(const std::string& name, Number value, const std::string& group) {
  set_attribute(group, name, native_type<Number>(), &value);
}

template <class Number>
Number Hdf5File::number(const std::string& name, const std::string& group) const {
  const Hdf5Handle attribute =
      own(H5Aopen_by_name(*file_, group.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(*own(H5Aget_space(*attribute))) != 1) {
    throw failure("the attribute " + in_quotes(name) + " is not one number");
  }
  Number value{};
  check(H5Aread(*attribute, native_type<Number>(), &value));
  return value;
}

template void Hdf5File::set_number(const std::string&, Index, const std::string&);
template void Hdf5File::set_number(const std::string&, std::uint64_t, const std::string&);
template void Hdf5File::set_number(const std::string&, double, const std::string&);
template Index Hdf5File::number(const std::string&, const std::string&) const;
template std::uint64_t Hdf5File::number(const std::string&, const std::string&) const;
template double Hdf5File::number(const std::string&, const std::string&) const;

Names Hdf5File::attribute_names(const std::string& group) const {
  Names names;
  check(H5Aiterate_by_name(*file_, group.c_str(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr,
                           collect_name<H5A_info_t>, &names, H5P_DEFAULT));
  return names;
}

Hdf5Handle Hdf5File::text_type(std::size_t length) const {
  Hdf5Handle type = own(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(*type, length));
  check(H5Tset_cset(*type, H5T_CSET_UTF8));
  return type;
}

void Hdf5File::set_text(const std::string& name, const std::string& text) {
  const char* letters = text.c_str();
  set_attribute("/", name, *text_type(H5T_VARIABLE), static_cast<const void*>(&letters));
}

std::string Hdf5File::text(const std::string& name) const {
  const Hdf5Handle attribute = own(H5Aopen(*file_, name.c_str(), H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(*own(H5Aget_space(*attribute))) != 1) {
    throw failure("the attribute " + in_quotes(name) + " is not one text");
  }
  char* letters = nullptr;
  check(H5Aread(*attribute, *text_type(H5T_VARIABLE), static_cast<void*>(&letters)));
  std::string value = letters == nullptr ? "" : letters;
  H5free_memory(letters);
  return value;
}

void Hdf5File::add_text_dataset(const std::string& name, const std::string& text) {
  const Hdf5Handle type = text_type(text.size() + 1);
  const Hdf5Handle space = own(H5Screate(H5S_SCALAR));
  const Hdf5Handle added =
      own(H5Dcreate2(*file_, name.c_str(), *type, *space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  check(H5Dwrite(*added, *type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.c_str()));
}

std::string Hdf5File::text_dataset(const std::string& name) const {
  const Hdf5Handle source = dataset(name);
  std::string text(std::max<hsize_t>(H5Dget_storage_size(*source), 1), '\0');
  const Hdf5Handle space = own(H5Screate(H5S_SCALAR));
  check(H5Dread(*source, *text_type(text.size()), *space, H5S_ALL, H5P_DEFAULT, text.data()));
  text.pop_back();
  return text;
}

void Hdf5File::add_group(const std::string& name) {
  own(H5Gcreate2(*file_, name.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}

void Hdf5File::add_array(const std::string& name, const Shape& shape) {
  const Hdf5Handle link = own(H5Pcreate(H5P_LINK_CREATE));
  check(H5Pset_create_intermediate_group(*link, 1));
  check(H5Pset_char_encoding(*link, H5T_CSET_UTF8));
  const Hdf5Handle creation = own(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_alloc_time(*creation, H5D_ALLOC_TIME_EARLY));
  check(H5Pset_fill_time(*creation, H5D_FILL_TIME_NEVER));
  const auto extents = slowest_first(shape.points, shape.dimensions);
  const Hdf5Handle space = own(H5Screate_simple(shape.dimensions, extents.data(), nullptr));
  own(H5Dcreate2(*file_, name.c_str(), H5T_IEEE_F64LE, *space, *link, *creation, H5P_DEFAULT));
}

Hdf5Handle Hdf5File::dataset(const std::string& name) const {
  return own(H5Dopen2(*file_, name.c_str(), H5P_DEFAULT));
}

void Hdf5File::attach_scale(const std::string& array, int axis, const std::string& scale) {
  const Hdf5Handle values = dataset(array);
  const Hdf5Handle positions = dataset(scale);
  const int dimension = shape(array).dimensions - 1 - axis;
  if (check(H5DSis_scale(*positions)) == 0) check(H5DSset_scale(*positions, scale.c_str()));
  check(H5DSattach_scale(*values, *positions, dimension));
}

Names Hdf5File::array_names() const {
  Names names;
  check(H5Literate(*file_, H5_INDEX_CRT_ORDER, H5_ITER_INC, nullptr, collect_name<H5L_info_t>,
                   &names));
  std::erase_if(names, [&](const std::string& name) {
    const Hdf5Handle object = own(H5Oopen(*file_, name.c_str(), H5P_DEFAULT));
    return H5Iget_type(*object) != H5I_DATASET || check(H5DSis_scale(*object)) > 0;
  });
  return names;
}

bool Hdf5File::holds_array(const std::string& name) const {
  return *Hdf5Handle(H5Dopen2(*file_, name.c_str(), H5P_DEFAULT)) >= 0;
}

Shape Hdf5File::shape(const std::string& array) const {
  const Hdf5Handle space = own(H5Dget_space(*dataset(array)));
  std::array<hsize_t, H5S_MAX_RANK> extents{};
  Shape shape{check(H5Sget_simple_extent_dims(*space, extents.data(), nullptr))};
  std::reverse_copy(extents.begin(), extents.begin() + std::min(shape.dimensions, 3),
                    shape.points.begin());
  return shape;
}

std::pair<Hdf5Handle, Hdf5Handle> Hdf5File::select(const Hdf5Handle& array, const Box& box) const {
  Hdf5Handle in_file = own(H5Dget_space(*array));
  const int dimensions = check(H5Sget_simple_extent_ndims(*in_file));
  const auto start = slowest_first(box.begin, dimensions);
  const auto count = slowest_first({box.count(0), box.count(1), box.count(2)}, dimensions);
  Hdf5Handle in_memory = own(H5Screate_simple(dimensions, count.data(), nullptr));
  check(
      H5Sselect_hyperslab(*in_file, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  if (box.size() == 0) check(H5Sselect_none(*in_memory));
  return {std::move(in_memory), std::move(in_file)};
}

void Hdf5File::write_box(const std::string& array, const Box& box, const double* values) {
  const Hdf5Handle target = dataset(array);
  const auto [in_memory, in_file] = select(target, box);
  check(H5Dwrite(*target, H5T_NATIVE_DOUBLE, *in_memory, *in_file, *transfer_, values));
}

void Hdf5File::read_box(const std::string& array, const Box& box, double* values) const {
  const Hdf5Handle source = dataset(array);
  const auto [in_memory, in_file] = select(source, box);
  check(H5Dread(*source, H5T_NATIVE_DOUBLE, *in_memory, *in_file, *transfer_, values));
}

}  // namespace courant
