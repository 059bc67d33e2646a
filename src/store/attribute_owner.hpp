#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "qpforge/index.hpp"
#include "store/hdf5.hpp"

namespace qpforge::detail::store::hdf5 {

using Shape = std::array<Index, 2>;

/// Reads and writes the attributes of one HDF5 group or dataset. read() accepts any stored type that can hold the
/// value. If the attribute is absent, read() leaves `value` alone and returns false; if it is unsuitable, read() throws
/// InputError.
class AttributeOwner {
 public:
  AttributeOwner(hid_t file, std::string path);

  void write(const char* name, const std::string& value) const;
  void write(const char* name, double value) const;
  void write(const char* name, bool value) const;
  void write(const char* name, Index value) const;
  void write(const char* name, std::uint64_t value) const;
  void write(const char* name, const Shape& value) const;
  template <class T>
  void write(const char* name, const std::optional<T>& value) const {
    if (value) write(name, *value);
  }

  bool read(const char* name, std::string& value) const;
  bool read(const char* name, double& value) const;
  bool read(const char* name, bool& value) const;
  /// Reads a count. A negative or fractional number is refused.
  bool read(const char* name, Index& value) const;
  bool read(const char* name, std::uint64_t& value) const;
  bool read(const char* name, Shape& value) const;
  template <class T>
  bool read(const char* name, std::optional<T>& value) const {
    T found{};
    if (!read(name, found)) return false;
    value = found;
    return true;
  }

 private:
  std::string describe(const char* name) const;
  void store(const char* name, hid_t stored_type, hid_t memory_type, hsize_t count, const void* values) const;
  Handle open(const char* name, hssize_t count) const;
  bool read_numbers(const char* name, hid_t memory_type, hssize_t count, void* values) const;

  std::string path_;
  Handle object_;
};

}  // namespace qpforge::detail::store::hdf5
