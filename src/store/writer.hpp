#pragma once

#include "store/layout.hpp"
#include "store/writer_stream.hpp"

namespace qpforge::detail::store {

/// Writes any parts of a file's datasets at their final places. Each rank has its own, and they need no messages.
class Writer {
 public:
  /// What has been put. Both figures add up over ranks and over time.
  struct Receipt {
    PerDataset<std::uint64_t> checksums;
    Index bytes = 0;
  };

  Writer(const support::RawFile& file, const Description& description, const Layout& layout, WriteMode mode);

  /// `first` is the position in the dataset of the part's first entry.
  void put(Dataset dataset, Index first, std::span<const double> part);
  /// Stores each entry plus `shift`.
  void put(Dataset dataset, Index first, std::span<const Index> part, Index shift = 0);
  /// Hands all that was put to the kernel, and accounts for what is new since the last flush.
  Receipt flush();

 private:
  Index offset_of(Dataset dataset, Index first, Index count) const;
  template <class Stored, class Entry>
  void put_as(Dataset dataset, Index first, std::span<const Entry> part, Index shift);

  const support::RawFile& file_;
  bool wide_indices_;
  PerDataset<std::optional<Index>> lengths_;
  PerDataset<Index> offsets_;
  PerDataset<WriterStream> streams_;
  Receipt receipt_;
};

}  // namespace qpforge::detail::store
