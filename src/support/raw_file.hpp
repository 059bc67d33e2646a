#pragma once

#include <filesystem>
#include <string_view>

#include "qpforge/index.hpp"

namespace qpforge::detail::support {

/// Throws ResourceError: "cannot <action> <path>: <what `code`, an errno, means>".
[[noreturn]] void throw_file_error(std::string_view action, const std::filesystem::path& path, int code);

/// Returns the bytes read, which are fewer than `count` only at the end of the file. Throws std::system_error.
Index read_up_to(int descriptor, Index offset, void* bytes, Index count);

/// An open file with no buffer and no position. Every failure throws a ResourceError that names it.
class RawFile {
 public:
  /// `flags` are those of open(2).
  RawFile(std::filesystem::path path, int flags);
  /// Takes over an open descriptor.
  RawFile(int descriptor, std::filesystem::path path) : path_(std::move(path)), descriptor_(descriptor) {}
  RawFile(const RawFile&) = delete;
  RawFile& operator=(const RawFile&) = delete;
  ~RawFile();

  const std::filesystem::path& path() const { return path_; }
  int descriptor() const { return descriptor_; }
  Index size() const;
  /// Whether `name` leads to this open file.
  bool has_name(const std::filesystem::path& name) const;

  /// Returns the bytes read, which are fewer only at the end of the file.
  Index read(Index offset, void* bytes, Index count) const;
  void write(Index offset, const void* bytes, Index count) const;
  void resize(Index bytes) const;
  /// Reserves the disk space now, where the file system can, so that a later write does not find the disk full.
  void reserve(Index bytes) const;

  /// Sends a range of bytes on its way to the disk.
  void start_writeback(Range bytes) const;
  /// Waits for a writeback that start_writeback() began. This holds a writer to the disk's pace, but only sync() makes
  /// data durable.
  void await_writeback(Range bytes) const;
  /// Drops this node's copy of bytes that are on the disk, so that its memory is reused and a read goes to the disk.
  void uncache(Range bytes) const;
  void sync() const;

 private:
  void control_writeback(Range bytes, unsigned flags) const;

  std::filesystem::path path_;
  int descriptor_;
};

}  // namespace qpforge::detail::support
