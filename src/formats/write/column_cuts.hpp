#pragma once

#include <vector>

#include "formats/write/entries.hpp"
#include "verify/scan.hpp"

namespace qpforge::detail::formats {

inline constexpr Index shortest_piece = 1 << 15;
inline constexpr Index longest_piece = 1 << 19;

/// The number of lines of text in a piece, which is the unit of an export's work. Short pieces stay in the processor's
/// cache, and long ones keep the requests to a parallel file system long and few. Compressed files change their bytes
/// with this choice.
Index piece_length(const store::Source& source);

/// Cuts the list of A by columns into pieces of about piece_length() items, where an item is a column or an entry. A
/// sample of the entries places the cuts, which depend on the matrix alone.
class ColumnCuts {
 public:
  /// The constructor is collective.
  explicit ColumnCuts(verify::Scan& scan);

  Index pieces() const { return std::ssize(cuts_) - 1; }
  Index first_column_of(Index piece) const { return cuts_[piece].column; }
  bool starts_with_a_column(Index piece) const { return cuts_[piece].row == 0; }
  Range columns_of(Index piece) const {
    return {cuts_[piece].column, cuts_[piece + 1].column + (starts_with_a_column(piece + 1) ? 0 : 1)};
  }

  Index piece_of(Index column, Index row) const {
    const Place place{column, row};
    const std::size_t slot = column >> shift_;
    const Index first = piece_at_[slot];
    if (piece_at_[slot + 1] == first) return first;
    return std::upper_bound(&cuts_[first + 1], &cuts_[piece_at_[slot + 1] + 1], place) - cuts_.data() - 1;
  }

  struct Place {
    Index column;
    Index row;  ///< A cut at row 0 comes before the whole column.

    friend bool operator<(const Place& left, const Place& right) {
      return left.column != right.column ? left.column < right.column : left.row < right.row;
    }
  };

 private:
  std::vector<Place> cuts_;             ///< Where each piece starts, and where the last ends.
  std::vector<std::int32_t> piece_at_;  ///< The piece in which column k << shift_ starts.
  int shift_ = 0;
};

}  // namespace qpforge::detail::formats
