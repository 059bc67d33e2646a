#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "support/sparse_rows.hpp"

namespace qpforge::detail::formats {

struct ListedEntry {
  Index row;
  Index column;
  double value;
  Index line = 0;  ///< The entry's line in a text file, or 0.
};

/// Which entries of a matrix a file lists.
enum class Listing {
  general,
  one_triangle,    ///< Each entry stands for its mirror image too.
  both_triangles,  ///< Each entry must equal its mirror image, but for rounding.
};

/// The entries of a matrix in the order in which a file lists them.
class EntryList {
 public:
  /// Returns the start of a message about an entry, such as "a.qps, line 7: the entry of Q for 'x' and 'y'".
  using Subject = std::function<std::string(const ListedEntry&)>;

  /// Throws ResourceError, which names `source`, as soon as the matrix cannot fit the memory. Throws InputError if a
  /// long list repeats itself in a cycle, as a small compressed file can for gigabytes.
  void add(const ListedEntry& entry, const std::string& source);
  Index size() const { return std::ssize(entries_); }
  /// Converts the list to CSR form, and empties it. Throws InputError for a position that is given twice, or for two
  /// triangles that differ by more than rounding. Otherwise it averages the triangles, and adds to `warnings` if that
  /// changed them.
  support::SparseRows compress(Index rows, Listing listing, const Subject& subject, std::vector<std::string>& warnings);

 private:
  [[noreturn]] void refuse_cycle(const std::string& source) const;
  void refuse_repeats(const support::SparseRows& matrix, bool mirrored, const Subject& subject) const;
  std::optional<std::string> symmetrise(support::SparseRows& matrix, const Subject& subject) const;

  std::deque<ListedEntry> entries_;  // A vector would hold up to three times as much while it grows.
  /// The last entry whose number was a power of two. Meeting it again reveals a cycle, as in Brent's algorithm.
  ListedEntry watched_{-1, -1, 0};
};

}  // namespace qpforge::detail::formats
