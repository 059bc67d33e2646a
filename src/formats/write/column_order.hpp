#pragma once

#include <filesystem>
#include <memory>

#include "formats/write/column_cuts.hpp"
#include "support/raw_file.hpp"

namespace qpforge::detail::formats {

/// The nonzeros of A column by column, in bounded memory. This is a distribution sort: each nonzero goes to the rank
/// that owns its piece, and waits there in a scratch file until the piece is asked for.
class ColumnOrder final : verify::BlockConsumer {
 public:
  struct Entry {
    std::uint64_t place;  ///< The high bits hold the column, counted from the piece's first, and the low bits the row.
    double value;

    Index row() const { return static_cast<Index>(place & ((std::uint64_t{1} << row_bits) - 1)); }
  };

  /// Reads A and deals its entries to the ranks. The call is collective. If a rank needs a scratch file, it makes one
  /// beside `neighbour`. The file has no name, so nothing can leave it behind.
  ColumnOrder(verify::Scan& scan, std::filesystem::path neighbour);

  Index pieces() const { return cuts_.pieces(); }
  /// The columns that a piece holds, whole or in part.
  Range columns_of(Index piece) const { return cuts_.columns_of(piece); }

  /// Calls visit(column, starts_here, its entries by row) for each column of a piece. A long column goes on in the next
  /// pieces. The piece's number must be this rank's, modulo the number of ranks.
  template <class Visit>
  void for_each_column(Index piece, Visit visit) {
    sort_piece(piece);
    const Range columns = columns_of(piece);
    const bool starts_first = cuts_.starts_with_a_column(piece);
    for (Index k = 0; k < columns.size(); ++k) {
      visit(columns.begin + k, k > 0 || starts_first,
            std::span<const Entry>(sorted_.data() + starts_[k], sorted_.data() + starts_[k + 1]));
    }
  }

 private:
  static constexpr int row_bits = 44;

  /// A run of one piece's entries in the scratch file. After the entries the file holds the piece's previous Segment,
  /// so the segments form a linked list.
  struct Segment {
    Index offset = 0;
    Index entries = 0;
  };
  struct Bucket {
    std::vector<Entry> held;
    Segment spilled;
  };

  void take(const store::RowBlock& block) override;
  void exchange() override;
  void keep(const MatrixEntry& entry, Index piece);
  void spill_if_full();
  void sort_piece(Index piece);

  const parallel::Communicator& ranks_;
  std::filesystem::path neighbour_;
  ColumnCuts cuts_;
  std::vector<std::int32_t> bucket_of_piece_;  ///< The bucket is -1 for the pieces of other ranks.
  std::vector<Bucket> buckets_;
  Index held_ = 0;
  std::unique_ptr<support::RawFile> scratch_;
  Index scratch_bytes_ = 0;
  std::vector<std::vector<MatrixEntry>> outgoing_;  ///< The entries that are bound for each rank.
  support::Buffer<Entry> unsorted_;
  support::Buffer<Entry> sorted_;
  std::vector<std::uint32_t> starts_;
};

}  // namespace qpforge::detail::formats
