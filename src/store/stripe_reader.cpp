#include "store/stripe_reader.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cstring>

#include "support/raw_file.hpp"
#include "support/stripe.hpp"

namespace qpforge::detail::store {

Index StripeReader::end_of_read_ahead(Range wanted) {
  if (wanted.begin <= run_.begin || wanted.begin > run_.end) {  // Reads overlap where a row is cut between blocks.
    if (!run_is_one_read_) last_run_ = run_.size();
    // The kernel's own read-ahead would run on into the next rank's turn.
    if (!run_is_one_read_ && wanted.begin > run_.end) ::posix_fadvise(file_.descriptor, 0, 0, POSIX_FADV_RANDOM);
    run_ = wanted;
    run_is_one_read_ = true;
    return wanted.end;  // A first read may be only a probe, as in a search of indptr.
  }
  run_.end = wanted.end;
  run_is_one_read_ = false;
  return run_.size() <= last_run_ ? run_.begin + last_run_ : run_.end + run_.size() / 2;
}

bool StripeReader::read(Index offset, char* bytes, Index count) {
  if (file_.stripe == 0) return support::read_up_to(file_.descriptor, offset, bytes, count) == count;
  const Index ahead = end_of_read_ahead({offset, offset + count});
  for (Index at = offset; at < offset + count;) {
    if (at < buffered_.begin || at >= buffered_.end) {
      const Index end = std::min(ahead, support::next_boundary(at, file_.stripe));
      buffer_.resize(file_.stripe);
      buffered_ = {};  // The buffer must count as empty if the read throws.
      buffered_ = {at, at + support::read_up_to(file_.descriptor, at, buffer_.data(), end - at)};
      if (buffered_.empty()) return false;
    }
    const Index part = std::min(offset + count, buffered_.end) - at;
    std::memcpy(bytes + (at - offset), buffer_.data() + (at - buffered_.begin), part);
    at += part;
  }
  return true;
}

}  // namespace qpforge::detail::store
