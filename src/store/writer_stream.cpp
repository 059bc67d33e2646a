#include "store/writer_stream.hpp"

#include <cstring>

namespace qpforge::detail::store {
namespace {

// At most twice this is not yet on disk, so a sync, and with it a stop, is quick however slow the disk is.
constexpr Index writeback_bytes = 8 << 20;

}  // namespace

void* WriterStream::claim(const support::RawFile& file, Index offset, Index bytes) {
  if (offset != buffered_.end || buffered_.size() + bytes > capacity) {
    flush(file);
    buffered_ = {offset, offset};
  }
  buffer_.resize(capacity);
  buffered_.end += bytes;
  return buffer_.data() + (offset - buffered_.begin);
}

void WriterStream::write(const support::RawFile& file, Index offset, std::span<const std::byte> bytes) {
  if (std::ssize(bytes) >= capacity / 2) {
    flush(file);
    send(file, offset, bytes);
  } else if (!bytes.empty()) {
    std::memcpy(claim(file, offset, std::ssize(bytes)), bytes.data(), bytes.size());
  }
}

void WriterStream::flush(const support::RawFile& file) {
  if (!buffered_.empty()) send(file, buffered_.begin, std::span(buffer_).first(buffered_.size()));
  buffered_.begin = buffered_.end;
}

void WriterStream::send(const support::RawFile& file, Index offset, std::span<const std::byte> bytes) {
  if (offset != dirty_.end || dirty_.size() >= writeback_bytes) {
    file.start_writeback(dirty_);
    file.await_writeback(in_flight_);
    if (!stays_cached_) file.uncache(in_flight_);
    in_flight_ = dirty_;
    dirty_.begin = offset;
  }
  file.write(offset, bytes.data(), std::ssize(bytes));
  dirty_.end = offset + std::ssize(bytes);
}

}  // namespace qpforge::detail::store
