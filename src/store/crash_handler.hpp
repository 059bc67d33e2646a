#pragma once

#include <string>

// Some damage to a file's metadata makes the HDF5 library itself crash or loop, before it can be asked anything.
namespace qpforge::detail::store::hdf5 {

/// For the program only, before its first call to HDF5: from now on, a crash or an endless loop inside a RiskyRead ends
/// the process with a message that names the file, and with `exit_status`.
void install_crash_handler(int exit_status);

/// Marks calls to HDF5 that parse a user's file. It does nothing unless the handler is installed. Needs a Guard.
class RiskyRead {
 public:
  /// `cpu_seconds` is the most that the calls can take on a sound file, or 0 for no limit.
  RiskyRead(const std::string& file, long cpu_seconds);
  RiskyRead(const RiskyRead&) = delete;
  RiskyRead& operator=(const RiskyRead&) = delete;
  ~RiskyRead();

 private:
  bool timed_;
};

}  // namespace qpforge::detail::store::hdf5
