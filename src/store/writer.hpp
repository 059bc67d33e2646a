#pragma once

#include "store/layout.hpp"
#include "store/writer_stream.hpp"

namespace qpforge::detail::store {

/// Writes parts of datasets, in any order, at their final offsets in the file. Each rank has its own Writer, and they
/// exchange no messages.
class Writer {
 public:
  /// The checksums and the size of what has been put. Both add up over ranks and over flushes.
  struct Totals {
    PerDataset<std::uint64_t> checksums;
    Index bytes = 0;
  };

  Writer(const support::RawFile& file, const Description& description, const Layout& layout, Index stripe);
  /// Makes a Writer that has no file, and only adds up the checksums.
  Writer() = default;

  /// `first` is the position in the dataset of the part's first entry.
  void put(Dataset dataset, Index first, std::span<const double> part);
  /// Stores each entry plus `shift`.
  void put(Dataset dataset, Index first, std::span<const Index> part, Index shift = 0);
  /// Hands all buffered data to the kernel, and returns the totals of what was put since the last flush.
  Totals flush();

 private:
  /// Returns buffer space for `count` entries of the dataset, from position `first`.
  std::byte* allocate(Dataset dataset, Index first, Index count);
  template <class Stored, class Entry>
  void put_as(Dataset dataset, Index first, std::span<const Entry> part, Index shift);

  const support::RawFile* file_ = nullptr;
  bool wide_indices_ = true;
  PerDataset<std::optional<Index>> lengths_;
  PerDataset<Index> offsets_;
  PerDataset<WriterStream> streams_;
  support::Buffer<std::byte> discarded_;  ///< This buffer takes the entries if there is no file.
  Totals totals_;
};

}  // namespace qpforge::detail::store
