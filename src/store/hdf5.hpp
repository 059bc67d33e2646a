#pragma once

#include <hdf5.h>

#include <filesystem>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "qpforge/errors.hpp"

namespace qpforge::detail::store::hdf5 {

/// Hold one around calls to HDF5. It keeps other threads out, and stops HDF5 from printing its errors until the
/// caller's own handler is put back.
class Guard {
 public:
  Guard();
  Guard(const Guard&) = delete;
  Guard& operator=(const Guard&) = delete;
  ~Guard();

 private:
  std::scoped_lock<std::recursive_mutex> lock_;
  H5E_auto2_t handler_ = nullptr;
  void* handler_data_ = nullptr;
};

/// For a process that cannot drop HDF5's clean-up at exit, since others may share the library. After a failed open,
/// that clean-up prints a screenful of complaints unless this thread has turned HDF5's printing off.
void never_print_errors();

/// The innermost cause of the last failed call.
std::string last_error();
/// Whether that was a failed system call, rather than something in the file.
bool last_error_came_from_system();

/// Passes on what an HDF5 call returned or, if that is negative, throws "<failure>: <cause>".
template <class Exception = ResourceError, class Result>
Result checked(Result result, std::string_view failure) {
  if (result < 0) throw Exception(std::string(failure) + ": " + last_error());
  return result;
}

/// Owns an identifier of any kind: `Handle group(checked(H5Gopen2(...), "cannot open /Q"))`.
class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  operator hid_t() const { return id_; }
  bool is_open() const { return id_ >= 0; }
  /// Unlike the destructor, throws ResourceError if closing fails: for a file that was written.
  void close(std::string_view failure);

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// A file handle for each object of the file that this process has open.
std::vector<Handle> holders_of(const std::filesystem::path& path);

}  // namespace qpforge::detail::store::hdf5
