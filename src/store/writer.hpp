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

  Writer(const support::RawFile& file, const Description& description, const Layout& layout, Index stripe);
  /// Has no file, and only adds up the checksums.
  Writer() = default;

  /// `first` is the position in the dataset of the part's first entry.
  void put(Dataset dataset, Index first, std::span<const double> part);
  /// Stores each entry plus `shift`.
  void put(Dataset dataset, Index first, std::span<const Index> part, Index shift = 0);
  /// Hands all that was put to the kernel, and accounts for what is new since the last flush.
  Receipt flush();

 private:
  /// Room for `count` entries of the dataset.
  std::byte* claim(Dataset dataset, Index first, Index count);
  template <class Stored, class Entry>
  void put_as(Dataset dataset, Index first, std::span<const Entry> part, Index shift);

  const support::RawFile* file_ = nullptr;
  bool wide_indices_ = true;
  PerDataset<std::optional<Index>> lengths_;
  PerDataset<Index> offsets_;
  PerDataset<WriterStream> streams_;
  support::Buffer<std::byte> discarded_;  ///< Takes the entries if there is no file.
  Receipt receipt_;
};

}  // namespace qpforge::detail::store
