#include "store/stripe_reader.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <system_error>

#include "support/stripe.hpp"

namespace qpforge::detail::store {
namespace {

Index read_up_to(int descriptor, Index offset, char* bytes, Index count) {
  constexpr Index largest_read = 1 << 30;
  Index done = 0;
  while (done < count) {
    const ssize_t got = ::pread(descriptor, bytes + done, std::min(count - done, largest_read), offset + done);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) throw std::system_error(errno, std::generic_category());
    done += std::max<ssize_t>(got, 0);
  }
  return done;
}

}  // namespace

StripeReader::StripeReader(int descriptor) : descriptor_(descriptor), stripe_(support::stripe_bytes(descriptor)) {}

Index StripeReader::end_of_read_ahead(Range wanted) {
  if (wanted.begin <= run_.begin || wanted.begin > run_.end) {  // Reads overlap where a row is cut between blocks.
    if (!run_is_one_read_) last_run_ = run_.size();
    // The kernel's own read-ahead would run on into the next rank's turn.
    if (!run_is_one_read_ && wanted.begin > run_.end) ::posix_fadvise(descriptor_, 0, 0, POSIX_FADV_RANDOM);
    run_ = wanted;
    run_is_one_read_ = true;
    return wanted.end;  // It may be a probe, as in a search of indptr.
  }
  run_.end = wanted.end;
  run_is_one_read_ = false;
  return run_.size() <= last_run_ ? run_.begin + last_run_ : run_.end + run_.size() / 2;
}

bool StripeReader::read(Index offset, char* bytes, Index count) {
  if (stripe_ == 0) return read_up_to(descriptor_, offset, bytes, count) == count;
  const Index ahead = end_of_read_ahead({offset, offset + count});
  for (Index at = offset; at < offset + count;) {
    if (at < buffered_.begin || at >= buffered_.end) {
      const Index end = std::min(ahead, support::next_boundary(at, stripe_));
      buffer_.resize(stripe_);
      buffered_ = {};  // In case the read throws.
      buffered_ = {at, at + read_up_to(descriptor_, at, buffer_.data(), end - at)};
      if (buffered_.empty()) return false;
    }
    const Index part = std::min(offset + count, buffered_.end) - at;
    std::memcpy(bytes + (at - offset), buffer_.data() + (at - buffered_.begin), part);
    at += part;
  }
  return true;
}

}  // namespace qpforge::detail::store
