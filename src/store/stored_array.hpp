#pragma once

#include <optional>
#include <span>
#include <string>

#include "qpforge/index.hpp"
#include "store/hdf5.hpp"
#include "store/stripe_reader.hpp"

// Callers of this header hold an hdf5::Guard, and open the file with the sec2 driver.
namespace qpforge::detail::store::hdf5 {

/// Whether the file has an object at `path`. Throws InputError if any link on that path is not a hard link.
bool has_object(hid_t file, const std::string& path);

/// The descriptor and the stripe size of an open file, which all its StoredArrays share.
StripedFile striped_file_of(hid_t file);

/// A one-dimensional dataset of numbers, all of which lie in this file. The constructor refuses any other dataset with
/// an InputError.
class StoredArray {
 public:
  StoredArray(hid_t file, StripedFile bytes, std::string path, bool holds_indices, bool may_be_unwritten);

  Index length() const { return length_; }
  bool has_type(hid_t type) const { return H5Tequal(type_, type) > 0; }
  void read(Index first, std::span<double> part) const;
  void read(Index first, std::span<Index> part) const;
  void read(Index first, std::span<char> part) const;

 private:
  void check_chunks(hid_t file, hid_t creation, hid_t space);
  void check_extent(hid_t file) const;
  void find_plain_bytes(StripedFile bytes);
  void read_plain(Index first, std::size_t count, void* part) const;
  void read_as(hid_t memory_type, Index first, std::size_t count, void* part) const;
  [[noreturn]] void refuse(const std::string& fault) const;

  std::string path_;
  Index longest_unwritten_;
  Handle dataset_;
  Handle type_;
  Index length_ = 0;
  bool narrow_ = false;  ///< Whether the dataset holds this machine's 32-bit integers.
  // `offset_` and `bytes_` are set if the entries are contiguous, and `plain_type_` if they are also a native double,
  // int64 or int32. A read as that type then bypasses HDF5, which is much quicker.
  hid_t plain_type_ = H5I_INVALID_HID;
  Index offset_ = 0;
  mutable std::optional<StripeReader> bytes_;
};

}  // namespace qpforge::detail::store::hdf5
