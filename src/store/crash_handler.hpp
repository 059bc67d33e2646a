#pragma once

#include <string>

// Some damage to a file's metadata makes the HDF5 library itself crash or loop, before any check of ours can run.
namespace qpforge::detail::store::hdf5 {

/// After this call, a crash or an endless loop inside a CrashScope ends the process with `exit_status` and a message
/// that names the file. Only the program may call it, not the library, and only before its first call to HDF5.
void install_crash_handler(int exit_status);

/// While a CrashScope lives, a crash is blamed on `file`. Hold one, inside a Guard, around the calls to HDF5 that parse
/// a user's file. It does nothing unless the handler is installed.
class CrashScope {
 public:
  /// `cpu_seconds` is the most that the calls can take on an undamaged file, or 0 for no limit.
  CrashScope(const std::string& file, long cpu_seconds);
  CrashScope(const CrashScope&) = delete;
  CrashScope& operator=(const CrashScope&) = delete;
  ~CrashScope();

 private:
  bool timed_;
};

}  // namespace qpforge::detail::store::hdf5
