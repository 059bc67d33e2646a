#include "store/writer_stream.hpp"

#include <cstring>
#include <utility>

#include "support/stripe.hpp"

namespace qpforge::detail::store {
namespace {

// At most twice this is not yet on disk, so a sync, and with it a stop, is quick however slow the disk is.
constexpr Index writeback_bytes = 8 << 20;
constexpr Index cache_line = 64;

}  // namespace

void* WriterStream::claim(const support::RawFile& file, Index offset, Index bytes) {
  if (std::byte* place = offset + bytes <= mode_.mapped_bytes ? window_.at(file, {offset, offset + bytes}) : nullptr)
    return place;
  if (offset != buffered_.end) flush(file);
  send_whole_request(file);
  if (buffered_.empty()) {
    origin_ = offset;
    buffered_ = {offset, offset};
  }
  buffer_.resize(cache_line + request() + largest_claim);
  buffered_.end += bytes;
  return buffer_.data() + (offset - origin_);
}

void WriterStream::flush(const support::RawFile& file) {
  send_whole_request(file);
  if (!buffered_.empty()) send_up_to(file, buffered_.end);
}

void WriterStream::send_whole_request(const support::RawFile& file) {
  const Index boundary = support::next_boundary(buffered_.begin, request());
  if (buffered_.end < boundary) return;
  send_up_to(file, boundary);
  // A boundary may cut a number, and those after it must stay aligned in memory.
  const Index shift = (boundary - origin_) / cache_line * cache_line;
  origin_ += shift;
  std::memmove(buffer_.data(), buffer_.data() + shift, buffered_.end - origin_);
}

void WriterStream::send_up_to(const support::RawFile& file, Index end) {
  const Index offset = std::exchange(buffered_.begin, end);
  if (offset != dirty_.end || dirty_.size() >= writeback_bytes) {
    file.start_writeback(dirty_);
    file.await_writeback(in_flight_);
    file.uncache(in_flight_);
    in_flight_ = dirty_;
    dirty_.begin = offset;
  }
  file.write(offset, buffer_.data() + (offset - origin_), end - offset);
  dirty_.end = end;
}

}  // namespace qpforge::detail::store
