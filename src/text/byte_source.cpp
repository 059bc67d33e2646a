#include "text/byte_source.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <utility>

#include "qpforge/errors.hpp"
#include "text/decompressor.hpp"

namespace qpforge::detail::text {
namespace {

thread_local std::function<void()> interruption_check;

class FileBytes {
 public:
  explicit FileBytes(std::string path) : path_(std::move(path)), file_(std::fopen(path_.c_str(), "rbe")) {
    if (!file_) throw cannot_read();
    refill();
    kind_ = compression_of(unread_);
    if (kind_ != nullptr && kind_->make == nullptr) {
      throw InputError(
          fmt::format("{0}: it is compressed with {1}, and this qpforge was built without {2}; unpack it "
                      "with '{1} -d'",
                      path_, kind_->name, kind_->library));
    }
    if (kind_ != nullptr) stream_ = kind_->make();
  }

  std::size_t read(std::span<char> buffer) {
    std::span<char> room = buffer;
    while (!room.empty()) {
      if (interruption_check) interruption_check();
      if (!(kind_ == nullptr ? copy_into(room) : decompress_into(room))) break;
    }
    return buffer.size() - room.size();
  }

 private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  InputError cannot_read() const { return InputError(fmt::format("cannot read {}: {}", path_, std::strerror(errno))); }
  InputError fault(std::string_view what) const {
    return InputError(fmt::format("{}: its {} data {}", path_, kind_->name, what));
  }

  std::size_t read_raw(std::span<char> room) {
    const std::size_t count = std::fread(room.data(), 1, room.size(), file_.get());
    if (std::ferror(file_.get()) != 0) throw cannot_read();
    return count;
  }

  /// Reads more of the file, after the bytes that are still unread.
  void refill() {
    const std::size_t kept = unread_.size();
    if (kept > 0) std::memmove(block_.data(), unread_.data(), kept);
    unread_ = {block_.data(), kept + read_raw(std::span(block_).subspan(kept))};
  }

  /// Returns false at the end of the file, as decompress_into() does.
  bool copy_into(std::span<char>& room) {
    const std::size_t count = unread_.empty() ? read_raw(room) : unread_.copy(room.data(), room.size());
    unread_.remove_prefix(std::min(count, unread_.size()));
    room = room.subspan(count);
    return count > 0;
  }

  bool decompress_into(std::span<char>& room) {
    if (unread_.size() < longest_magic) refill();
    if (!stream_) return start_next_stream();
    const std::size_t before = unread_.size() + room.size();
    const Decompressor::State state = stream_->decompress(unread_, room);
    if (state == Decompressor::State::damaged) throw fault("are damaged");
    if (state == Decompressor::State::too_large) throw fault("need too much memory to be unpacked");
    if (state == Decompressor::State::ended) stream_.reset();
    if (stream_ && unread_.size() + room.size() == before) throw fault("are cut short");
    return true;
  }

  /// Parallel compressors and `cat` put several streams into one file. Zeros may pad them.
  bool start_next_stream() {
    if (unread_.empty()) return false;
    if (unread_.front() == '\0') {
      unread_.remove_prefix(std::min(unread_.find_first_not_of('\0'), unread_.size()));
    } else if (compression_of(unread_) == kind_) {
      stream_ = kind_->make();
    } else {
      return false;  // Other trailing bytes are ignored, as gzip and bzip2 ignore them.
    }
    return true;
  }

  std::string path_;
  std::unique_ptr<std::FILE, Close> file_;
  std::string block_ = std::string(1 << 16, '\0');
  std::string_view unread_;
  const CompressionKind* kind_ = nullptr;
  std::unique_ptr<Decompressor> stream_;  ///< The pointer is null between two streams.
};

}  // namespace

ByteSource file_bytes(const std::string& path) {
  return [file = std::make_shared<FileBytes>(path)](std::span<char> buffer) { return file->read(buffer); };
}

ByteSource memory_bytes(std::string_view bytes) {
  return [bytes](std::span<char> buffer) mutable {
    const std::size_t count = bytes.copy(buffer.data(), buffer.size());
    bytes.remove_prefix(count);
    return count;
  };
}

InterruptibleReading::InterruptibleReading(std::function<void()> throw_if_interrupted)
    : outer_(std::exchange(interruption_check, std::move(throw_if_interrupted))) {}

InterruptibleReading::~InterruptibleReading() { interruption_check = std::move(outer_); }

}  // namespace qpforge::detail::text
