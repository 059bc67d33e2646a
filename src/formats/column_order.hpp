#pragma once

#include <filesystem>
#include <optional>

#include "formats/entries.hpp"
#include "support/raw_file.hpp"

namespace qpforge::detail::formats {

/// The nonzeros of a matrix column by column, in bounded memory: a merge sort whose runs wait in a scratch file.
class ColumnOrder {
 public:
  /// If it is needed, the scratch file is made beside `neighbour`. It has no name, so nothing can leave it behind.
  ColumnOrder(const store::Source& source, const store::Csr& matrix, std::filesystem::path neighbour);

  /// The next nonzero, if it is in `column`. Ask for the columns in ascending order.
  std::optional<MatrixEntry> next_in(Index column);

 private:
  struct Run {
    std::vector<MatrixEntry> held;  ///< In descending order, to be taken from the back.
    Range spilled;                  ///< Its other entries, likewise, in the scratch file.
  };

  void spill(std::vector<MatrixEntry>& entries);
  void refill(Run& run) const;
  static bool comes_later(const Run& left, const Run& right);

  std::filesystem::path neighbour_;
  std::optional<support::RawFile> scratch_;
  std::vector<Run> runs_;  ///< A heap, with the next entry on top.
  Index refill_size_ = 0;
};

}  // namespace qpforge::detail::formats
