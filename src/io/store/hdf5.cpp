#include "io/store/hdf5.hpp"

#include <hdf5.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <system_error>

#include "io/store/storage.hpp"

namespace qdos::io {

void start_storage() {
  // After a failed write, or on a damaged file, HDF5's own shut-down can loop or crash. It is
  // skipped at exit, and in MPI_Finalize too if the library starts before MPI does.
  H5dont_atexit();
  H5open();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

namespace hdf5 {
namespace {

static_assert(std::is_same_v<hid_t, std::int64_t>);

/// The innermost entry of HDF5's error stack, or the system's own words if that quotes an errno.
std::string last_error() {
  std::string cause = "HDF5 failed";
  const auto keep = [](unsigned depth, const H5E_error2_t* entry, void* text) -> herr_t {
    if (depth == 0 && entry->desc != nullptr) *static_cast<std::string*>(text) = entry->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep, &cause);
  std::ranges::replace(cause, '\n', ' ');
  const std::string mark = "errno = ";
  const std::size_t at = cause.find(mark);
  if (at == std::string::npos) return cause;
  return std::generic_category().message(std::stoi(cause.substr(at + mark.size())));
}

template <class Status>
Status check(Status status) {
  if (status < 0) throw std::runtime_error(last_error());
  return status;
}

hid_t native(Type type) {
  return std::array{H5T_NATIVE_UINT8, H5T_NATIVE_UINT32, H5T_NATIVE_UINT64,
                    H5T_NATIVE_INT32, H5T_NATIVE_INT64,  H5T_NATIVE_DOUBLE}
      .at(static_cast<std::size_t>(type));
}

Handle access_properties() {
  start_storage();
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // In this version of the format, every piece of metadata has a checksum.
  check(H5Pset_libver_bounds(access.id(), H5F_LIBVER_V110, H5F_LIBVER_V110));
  // Without these buffers a full disk fails a write, not the closing of a dataset, after which
  // HDF5 1.14 crashes in closing the file.
  check(H5Pset_sieve_buf_size(access.id(), 0));
  check(H5Pset_cache(access.id(), 0, 0, 0, 1));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERSION_GE(1, 10, 7))
  check(H5Pset_file_locking(access.id(), false, true));
#endif
  return access;
}

Handle creation_properties(hid_t kind) {
  Handle creation(H5Pcreate(kind));
  check(H5Pset_obj_track_times(creation.id(), false));
  return creation;
}

Handle text_type(std::size_t size) {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type.id(), size));
  check(H5Tset_cset(type.id(), H5T_CSET_UTF8));
  return type;
}

void write_attribute(hid_t file, const char* name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute(H5Acreate2(file, name, type, space.id(), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute.id(), type, value));
}

Handle open_scalar_attribute(hid_t file, const char* name) {
  Handle attribute(H5Aopen(file, name, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute.id())).id()) != 1) {
    throw std::runtime_error(std::string("attribute ") + name + " is not a single value");
  }
  return attribute;
}

Handle create_group(hid_t file, const char* name) {
  const Handle untimed = creation_properties(H5P_GROUP_CREATE);
  return Handle(H5Gcreate2(file, name, H5P_DEFAULT, untimed.id(), H5P_DEFAULT));
}

Handle create_dataset(hid_t file, const std::string& path, hid_t type,
                      const std::vector<hsize_t>& shape, const Handle& creation) {
  if (const std::size_t slash = path.find('/'); slash != std::string::npos) {
    const std::string group = path.substr(0, slash);
    if (check(H5Lexists(file, group.c_str(), H5P_DEFAULT)) == 0) {
      create_group(file, group.c_str()).close();
    }
  }
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  return Handle(
      H5Dcreate2(file, path.c_str(), type, space.id(), H5P_DEFAULT, creation.id(), H5P_DEFAULT));
}

/// The same stretch of values in memory and in a one-dimensional dataset.
struct Stretch {
  Stretch(const Handle& data, hsize_t start, hsize_t count)
      : in_memory(H5Screate_simple(1, &count, nullptr)), in_file(H5Dget_space(data.id())) {
    if (H5Sget_simple_extent_ndims(in_file.id()) != 1) {
      throw std::runtime_error("a dataset of bytes has the wrong shape");
    }
    check(H5Sselect_hyperslab(in_file.id(), H5S_SELECT_SET, &start, nullptr, &count, nullptr));
  }

  Handle in_memory;
  Handle in_file;
};

}  // namespace

Handle::Handle(std::int64_t id) : id_(check(id)) {}

Handle::~Handle() {
  if (id_) H5Idec_ref(*id_);
}

void Handle::close() { check(H5Idec_ref(std::exchange(id_, std::nullopt).value())); }

File File::create(const std::filesystem::path& path) {
  const Handle access = access_properties();
  const Handle creation = creation_properties(H5P_FILE_CREATE);
  return {Handle(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation.id(), access.id())), false};
}

File File::open(const std::filesystem::path& path) {
  const Handle access = access_properties();
  return {Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id())), false};
}

File File::open_on_all_ranks(const std::filesystem::path& path) {
  const Handle access = access_properties();
  check(H5Pset_fapl_mpio(access.id(), MPI_COMM_WORLD, MPI_INFO_NULL));
  check(H5Pset_all_coll_metadata_ops(access.id(), true));
  return {Handle(H5Fopen(path.c_str(), H5F_ACC_RDWR, access.id())), true};
}

void File::close() {
  // Only the rank that wrote a byte can push it to the disk, which a parallel flush does.
  if (collective_) check(H5Fflush(file_.id(), H5F_SCOPE_LOCAL));
  file_.close();
}

File File::add_group(const char* name) { return {create_group(file_.id(), name), false}; }

File File::group(const char* name) const {
  return {Handle(H5Gopen2(file_.id(), name, H5P_DEFAULT)), false};
}

bool File::has_attribute(const char* name) const { return check(H5Aexists(file_.id(), name)) > 0; }

void File::set_text(const char* name, const std::string& text) {
  write_attribute(file_.id(), name, text_type(text.size() + 1).id(), text.c_str());
}

std::string File::text(const char* name) const {
  const Handle attribute = open_scalar_attribute(file_.id(), name);
  const Handle type(H5Aget_type(attribute.id()));
  if (H5Tget_class(type.id()) != H5T_STRING || H5Tis_variable_str(type.id()) != 0) {
    throw std::runtime_error(std::string("attribute ") + name + " is not fixed-length text");
  }
  std::vector<char> text(H5Tget_size(type.id()) + 1);
  check(H5Aread(attribute.id(), type.id(), text.data()));
  return text.data();
}

void File::set_raw(const char* name, Type type, const void* value) {
  write_attribute(file_.id(), name, native(type), value);
}

void File::get_raw(const char* name, Type type, void* value) const {
  check(H5Aread(open_scalar_attribute(file_.id(), name).id(), native(type), value));
}

bool File::has(const char* path) const {
  return check(H5Lexists(file_.id(), path, H5P_DEFAULT)) > 0;
}

Handle File::dataset(const char* path) const {
  return Handle(H5Dopen2(file_.id(), path, H5P_DEFAULT));
}

std::size_t File::count(const char* path) const {
  return check(H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset(path).id())).id()));
}

void File::write_raw(const char* path, Type type, const void* values, std::size_t count,
                     std::optional<std::size_t> columns) {
  const auto shape =
      columns ? std::vector<hsize_t>{count / *columns, *columns} : std::vector<hsize_t>{count};
  const Handle creation = creation_properties(H5P_DATASET_CREATE);
  if (count > 0) {
    // Equal chunks of about a million values at most.
    const hsize_t chunks = 1 + count / (1 << 20);
    std::vector<hsize_t> chunk = shape;
    chunk.front() = (chunk.front() + chunks - 1) / chunks;
    check(H5Pset_chunk(creation.id(), static_cast<int>(chunk.size()), chunk.data()));
    check(H5Pset_fletcher32(creation.id()));
  }
  Handle data = create_dataset(file_.id(), path, native(type), shape, creation);
  if (count > 0) check(H5Dwrite(data.id(), native(type), H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
  data.close();
}

void File::read_raw(const char* path, Type type, void* values) const {
  check(H5Dread(dataset(path).id(), native(type), H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
}

void File::reserve(const char* path, std::uint64_t size) {
  const Handle creation = creation_properties(H5P_DATASET_CREATE);
  check(H5Pset_alloc_time(creation.id(), H5D_ALLOC_TIME_EARLY));
  check(H5Pset_fill_time(creation.id(), H5D_FILL_TIME_NEVER));
  create_dataset(file_.id(), path, H5T_NATIVE_UINT8, {size}, creation).close();
}

void File::write_at(const char* path, std::uint64_t offset, std::span<const std::uint8_t> bytes) {
  Handle data = dataset(path);
  // A rank with nothing to write makes the same calls as the others, on an empty selection.
  const Stretch stretch(data, offset, bytes.size());
  const Handle transfer(H5Pcreate(H5P_DATASET_XFER));
  if (collective_) check(H5Pset_dxpl_mpio(transfer.id(), H5FD_MPIO_COLLECTIVE));
  const std::uint8_t nothing = 0;
  check(H5Dwrite(data.id(), H5T_NATIVE_UINT8, stretch.in_memory.id(), stretch.in_file.id(),
                 transfer.id(), bytes.empty() ? &nothing : bytes.data()));
  data.close();
}

void File::read_at(const char* path, std::uint64_t offset, std::span<std::uint8_t> bytes) const {
  const Handle data = dataset(path);
  const Stretch stretch(data, offset, bytes.size());
  check(H5Dread(data.id(), H5T_NATIVE_UINT8, stretch.in_memory.id(), stretch.in_file.id(),
                H5P_DEFAULT, bytes.data()));
}

}  // namespace hdf5
}  // namespace qdos::io
