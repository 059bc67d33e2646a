#include "store/stored_array.hpp"

#include <fmt/format.h>

#include <array>
#include <system_error>

#include "store/number_type.hpp"
#include "support/buffer.hpp"
#include "support/printable.hpp"
#include "support/simd.hpp"
#include "support/stripe.hpp"
#include "support/units.hpp"

#ifdef QPFORGE_HAS_LZF
extern "C" {
#include <lzf.h>
}
#endif

namespace qpforge::detail::store::hdf5 {
namespace {

// A dataset that was never written reads as zeros. A short one may be meant so; a long one suggests a damaged shape.
constexpr Index longest_unwritten = 1 << 16;
constexpr hsize_t largest_compressed_chunk = 1 << 28;

constexpr int lzf_filter_id = 32000;

#ifdef QPFORGE_HAS_LZF

// h5py's third parameter is the size of a chunk. Returning 0 tells HDF5 of a failure.
std::size_t run_lzf_filter(unsigned flags, std::size_t parameter_count, const unsigned* parameters, std::size_t bytes,
                           std::size_t* capacity, void** buffer) {
  if ((flags & H5Z_FLAG_REVERSE) == 0 || parameter_count < 3 || bytes == 0) return 0;
  const unsigned size = parameters[2];
  void* out = H5allocate_memory(size, false);
  if (out == nullptr) return 0;
  const bool fine = lzf_decompress(*buffer, static_cast<unsigned>(bytes), out, size) == size;
  H5free_memory(fine ? std::exchange(*buffer, out) : out);
  if (fine) *capacity = size;
  return fine ? size : 0;
}

/// Lets HDF5 read what h5py wrote with compression="lzf", in a build with liblzf. A filter that the process already has
/// is left in place.
void register_lzf_filter() {
  if (H5Zfilter_avail(lzf_filter_id) > 0) return;
  const H5Z_class2_t filter{H5Z_CLASS_T_VERS, lzf_filter_id, 0, 1, "lzf", nullptr, nullptr, run_lzf_filter};
  check_call(H5Zregister(&filter), "cannot register the LZF filter");
}

#else

void register_lzf_filter() {}

#endif

}  // namespace

bool has_object(hid_t file, const std::string& path) {
  const std::string parent = path.substr(0, path.rfind('/'));
  if (!parent.empty() && !has_object(file, parent)) return false;
  const std::string failure = "cannot look for " + path;
  if (check_call<InputError>(H5Lexists(file, path.c_str(), H5P_DEFAULT), failure) == 0) return false;
  H5L_info_t link{};
  check_call<InputError>(H5Lget_info(file, path.c_str(), &link, H5P_DEFAULT), failure);
  if (link.type == H5L_TYPE_HARD) return true;
  throw InputError(fmt::format("{} is {}, which qpforge does not follow", path,
                               link.type == H5L_TYPE_SOFT ? "a soft link" : "a link to another file"));
}

StripedFile striped_file_of(hid_t file) {
  void* handle = nullptr;
  check_call(H5Fget_vfd_handle(file, H5P_DEFAULT, &handle), "cannot get the file's descriptor");
  const int descriptor = *static_cast<int*>(handle);
  return {descriptor, support::stripe_bytes(descriptor)};
}

StoredArray::StoredArray(hid_t file, StripedFile bytes, std::string path, bool holds_indices, bool may_be_unwritten)
    : path_(std::move(path)), longest_unwritten_(may_be_unwritten ? INT64_MAX : longest_unwritten) {
  const std::string failure = "cannot open the dataset " + path_;
  dataset_ = Handle(check_call<InputError>(H5Dopen2(file, path_.c_str(), H5P_DEFAULT), failure));
  // The layout is checked before the shape, since asking for the shape opens the sources of a virtual dataset.
  const Handle creation(check_call<InputError>(H5Dget_create_plist(dataset_), failure));
  const H5D_layout_t layout = H5Pget_layout(creation);
  if (layout == H5D_VIRTUAL) refuse("is a virtual dataset, a link to data elsewhere, which qpforge does not follow");
  if (H5Pget_external_count(creation) != 0) refuse("keeps its data in another file, which qpforge does not open");

  const Handle space(check_call<InputError>(H5Dget_space(dataset_), failure));
  const int dimensions = H5Sget_simple_extent_ndims(space);
  if (dimensions != 1) refuse(fmt::format("has a shape of {} dimensions, not 1", dimensions));
  hsize_t length = 0;
  check_call<InputError>(H5Sget_simple_extent_dims(space, &length, nullptr), failure);
  if (length >= hsize_t{1} << 59) refuse(fmt::format("has an absurd shape: {} entries", length));
  length_ = static_cast<Index>(length);

  type_ = Handle(check_call<InputError>(H5Dget_type(dataset_), failure));
  narrow_ = has_type(H5T_NATIVE_INT32);
  // An empty list becomes float64 in NumPy, whatever it stands for.
  if (!is_integer(type_) && !(is_real(type_) && (!holds_indices || length_ == 0))) {
    refuse(fmt::format("has the wrong type: it must hold {}", holds_indices ? "integers" : "real numbers"));
  }
  if (layout == H5D_CHUNKED) {
    check_chunks(file, creation, space);
  } else {
    check_extent(file);
    find_plain_bytes(bytes);
  }
}

void StoredArray::check_extent(hid_t file) const {
  const hsize_t stored = H5Dget_storage_size(dataset_);
  if (stored == 0 && length_ <= longest_unwritten_) return;
  if (stored < static_cast<hsize_t>(length_) * H5Tget_size(type_)) {
    refuse(fmt::format("has a shape of {} entries, but holds {} bytes", support::format_count(length_), stored));
  }
  hsize_t file_size = 0;
  check_call<InputError>(H5Fget_filesize(file, &file_size), "cannot find the size of the file");
  const haddr_t offset = H5Dget_offset(dataset_);
  if (stored > file_size || (offset != HADDR_UNDEF && offset > file_size - stored)) {
    refuse("reaches beyond the end of the file, which is cut short or damaged");
  }
}

void StoredArray::check_chunks(hid_t file, hid_t creation, hid_t space) {
  const std::string failure = "cannot read the chunks of " + path_;
  hsize_t chunk = 0;
  if (H5Pget_chunk(creation, 1, &chunk) != 1 || chunk == 0) refuse("has a damaged chunk shape");
  if (length_ > longest_unwritten_) {
    hsize_t written = 0;
    check_call<InputError>(H5Dget_num_chunks(dataset_, space, &written), failure);
    if (written <= (length_ - 1) / chunk) {
      refuse(fmt::format("has a shape of {} entries, but only {} were written", support::format_count(length_),
                         support::format_count(static_cast<Index>(written * chunk))));
    }
  }
  const int filters = H5Pget_nfilters(creation);
  if (filters <= 0) return;
  register_lzf_filter();
  for (int k = 0; k < filters; ++k) {
    std::array<char, 64> name{};
    const H5Z_filter_t filter =
        H5Pget_filter2(creation, k, nullptr, nullptr, nullptr, name.size(), name.data(), nullptr);
    if (H5Zfilter_avail(filter) > 0) continue;
    if (filter == lzf_filter_id) refuse("is compressed with LZF, and this qpforge was built without liblzf; use gzip");
    refuse(fmt::format("is compressed with filter {} ('{}'), which this HDF5 lacks; use gzip", filter,
                       support::printable(name.data())));
  }
  const hsize_t chunk_bytes = chunk * H5Tget_size(type_);
  if (chunk_bytes > largest_compressed_chunk) {
    refuse(fmt::format("has compressed chunks of {}; at most {} can be read", support::format_bytes(chunk_bytes),
                       support::format_bytes(largest_compressed_chunk)));
  }
  // A chunk that does not fit the cache would be inflated anew for every block that is read from it.
  const Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  check_call(H5Pset_chunk_cache(access, H5D_CHUNK_CACHE_NSLOTS_DEFAULT, chunk_bytes + (1 << 20), 1.0), failure);
  dataset_.close(failure);
  dataset_ = Handle(check_call<InputError>(H5Dopen2(file, path_.c_str(), access), failure));
}

void StoredArray::find_plain_bytes(StripedFile bytes) {
  const haddr_t offset = H5Dget_offset(dataset_);
  if (offset == HADDR_UNDEF || H5Dget_storage_size(dataset_) == 0) return;
  offset_ = static_cast<Index>(offset);
  bytes_.emplace(bytes);
  for (const hid_t type : {H5T_NATIVE_DOUBLE, H5T_NATIVE_INT64, H5T_NATIVE_INT32}) {
    if (has_type(type)) plain_type_ = type;
  }
}

void StoredArray::read_plain(Index first, std::size_t count, void* part) const {
  const Index width = narrow_ ? 4 : 8;
  try {
    if (bytes_->read(offset_ + first * width, static_cast<char*>(part), static_cast<Index>(count) * width)) return;
  } catch (const std::system_error& error) {
    throw ResourceError("cannot read " + path_ + ": " + error.code().message());
  }
  refuse("reaches beyond the end of the file, which was cut short while it was read");
}

void StoredArray::read_as(hid_t memory_type, Index first, std::size_t count, void* part) const {
  if (count == 0) return;
  if (memory_type == plain_type_) return read_plain(first, count, part);
  const auto start = static_cast<hsize_t>(first);
  const hsize_t size = count;
  const Handle stored(H5Dget_space(dataset_));
  const Handle memory(H5Screate_simple(1, &size, nullptr));
  if (H5Sselect_hyperslab(stored, H5S_SELECT_SET, &start, nullptr, &size, nullptr) >= 0 &&
      H5Dread(dataset_, memory_type, memory, stored, H5P_DEFAULT, part) >= 0) {
    return;
  }
  const bool system_failed = last_error_came_from_system();
  const std::string message = "cannot read " + path_ + ": " + last_error();
  if (system_failed) throw ResourceError(message);
  throw InputError(message);
}

void StoredArray::read(Index first, std::span<double> part) const {
  read_as(H5T_NATIVE_DOUBLE, first, part.size(), part.data());
}

void StoredArray::read(Index first, std::span<Index> part) const {
  if (!narrow_) return read_as(H5T_NATIVE_INT64, first, part.size(), part.data());
  // HDF5's own conversion is several times slower than the read.
  support::Buffer<std::int32_t> narrow(std::min<std::size_t>(part.size(), 1 << 14));
  for (std::size_t done = 0; done < part.size(); done += narrow.size()) {
    const std::size_t count = std::min(narrow.size(), part.size() - done);
    read_as(H5T_NATIVE_INT32, first + static_cast<Index>(done), count, narrow.data());
    support::for_each_lane(count, [to = part.data() + done, from = narrow.data()](std::size_t k) { to[k] = from[k]; });
  }
}

void StoredArray::read(Index first, std::span<char> part) const {
  read_as(H5T_NATIVE_UINT8, first, part.size(), part.data());
}

void StoredArray::refuse(const std::string& fault) const { throw InputError(path_ + " " + fault); }

}  // namespace qpforge::detail::store::hdf5
