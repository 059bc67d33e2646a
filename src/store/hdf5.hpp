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

/// Hold a Guard around calls to HDF5. It keeps other threads out, and stops HDF5 from printing its errors. Its
/// destructor puts the caller's own error handler back.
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

/// Turns off HDF5's printing of errors in this thread for good. After a failed open, HDF5's clean-up at exit would
/// otherwise print a screenful of complaints. It serves a process that cannot drop that clean-up, because other code
/// may share the library.
void silence_errors();

/// The innermost cause of the last failed call to HDF5.
std::string last_error();
/// Whether the last failure of HDF5 came from a system call, rather than from the contents of the file.
bool last_error_came_from_system();

/// Returns the result of a call to HDF5. If that is negative, it throws "<failure>: <cause>" instead.
template <class Exception = ResourceError, class Result>
Result check_call(Result result, std::string_view failure) {
  if (result < 0) throw Exception(std::string(failure) + ": " + last_error());
  return result;
}

/// Owns an HDF5 identifier of any kind: `Handle group(check_call(H5Gopen2(...), "cannot open /Q"))`.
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
  /// Closes the object and, unlike the destructor, throws ResourceError if that fails. Use it for a file that was
  /// written.
  void close(std::string_view failure);

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// Returns a file handle for each object of the file at `path` that this process has open.
std::vector<Handle> find_open_handles(const std::filesystem::path& path);

}  // namespace qpforge::detail::store::hdf5
