#include "store/writer_stream.hpp"

#include <cstring>
#include <utility>

#include "support/stripe.hpp"

namespace qpforge::detail::store {
namespace {

// At most twice this many bytes are not yet on disk, so a sync, and with it a stop, is quick however slow the disk is.
constexpr Index writeback_bytes = 8 << 20;

}  // namespace

std::byte* WriterStream::allocate(const support::RawFile& file, Index offset, Index bytes) {
  if (offset != buffered_.end) flush(file);
  send_whole_request(file);
  if (buffered_.empty()) buffered_ = {offset, offset};
  buffer_.resize(request() + largest_allocation);
  buffered_.end += bytes;
  return buffer_.data() + (offset - buffered_.begin);
}

void WriterStream::flush(const support::RawFile& file) {
  send_whole_request(file);
  if (!buffered_.empty()) send_up_to(file, buffered_.end);
}

void WriterStream::send_whole_request(const support::RawFile& file) {
  const Index boundary = support::next_boundary(buffered_.begin, request());
  if (buffered_.end >= boundary) send_up_to(file, boundary);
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
  file.write(offset, buffer_.data(), end - offset);
  std::memmove(buffer_.data(), buffer_.data() + (end - offset), buffered_.size());
  dirty_.end = end;
}

}  // namespace qpforge::detail::store
