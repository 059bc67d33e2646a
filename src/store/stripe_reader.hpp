#pragma once

#include "qpforge/index.hpp"
#include "support/buffer.hpp"

namespace qpforge::detail::store {

/// A file that HDF5 has open.
struct StripedFile {
  int descriptor = -1;
  Index stripe = 0;  ///< See support::stripe_bytes().
};

/// Reads one dataset of a file. On a striped file system it reads ahead of consecutive reads, to
/// the end of the stripe. Ranks take turns along a dataset, in runs of one length, so it stops where the last run did.
class StripeReader {
 public:
  explicit StripeReader(StripedFile file) : file_(file) {}

  /// False if the file ends too soon. Throws std::system_error.
  bool read(Index offset, char* bytes, Index count);

 private:
  /// How far to read for `wanted`, which extends or starts a run.
  Index end_of_read_ahead(Range wanted);

  StripedFile file_;
  support::Buffer<char> buffer_;
  Range buffered_;
  Range run_;
  Index last_run_ = 0;  ///< The length of the last one that took several reads.
  bool run_is_one_read_ = true;
};

}  // namespace qpforge::detail::store
