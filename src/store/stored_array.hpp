#pragma once

#include <optional>
#include <span>
#include <string>

#include "qpforge/index.hpp"
#include "store/hdf5.hpp"

// Callers hold an hdf5::Guard.
namespace qpforge::hdf5 {

/// Whether the file has an object at `path`. Throws InputError if the way to it takes any link but a hard one.
bool has_object(hid_t file, const std::string& path);

/// A one-dimensional dataset of numbers, all of which lie in this file. Any other is refused with an InputError.
class StoredArray {
 public:
  StoredArray(hid_t file, std::string path, bool holds_indices);

  Index length() const { return length_; }
  bool has_type(hid_t type) const { return H5Tequal(type_, type) > 0; }
  void read(Index first, std::span<double> part) const;
  void read(Index first, std::span<Index> part) const;

 private:
  void check_chunks(hid_t file, hid_t creation, hid_t space);
  void check_extent(hid_t file) const;
  void read_as(hid_t memory_type, Index first, std::size_t count, void* part) const;
  [[noreturn]] void refuse(const std::string& fault) const;

  std::string path_;
  Handle dataset_;
  Handle type_;
  Index length_ = 0;
};

}  // namespace qpforge::hdf5
