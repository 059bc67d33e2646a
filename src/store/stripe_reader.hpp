#pragma once

#include "qpforge/index.hpp"
#include "support/buffer.hpp"

namespace qpforge::detail::store {

/// A file that HDF5 has open.
struct StripedFile {
  int descriptor = -1;
  Index stripe = 0;  ///< The stripe size, from support::stripe_bytes().
};

/// Reads the bytes of one dataset. On a striped file system, consecutive reads make it read ahead, at most to the end
/// of the stripe. Ranks take turns along a dataset in runs of equal length, so the read-ahead stops where the run would
/// be as long as the previous one. It goes further only once the reads themselves have passed that point.
class StripeReader {
 public:
  explicit StripeReader(StripedFile file) : file_(file) {}

  /// Returns false if the file ends too soon. Throws std::system_error.
  bool read(Index offset, char* bytes, Index count);

 private:
  /// Records `wanted` as extending the current run or starting a new one, and returns the offset up to which to read.
  Index end_of_read_ahead(Range wanted);

  StripedFile file_;
  support::Buffer<char> buffer_;
  Range buffered_;
  Range run_;           ///< The bytes that the current run of consecutive reads has covered.
  Index last_run_ = 0;  ///< The length of the last run that took several reads.
  bool run_is_one_read_ = true;
};

}  // namespace qpforge::detail::store
