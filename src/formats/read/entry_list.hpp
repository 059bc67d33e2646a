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
  Index line = 0;  ///< Of a text file.
};

enum class Listing {
  general,
  one_triangle,    ///< Each entry stands for its mirror image too.
  both_triangles,  ///< Each entry must equal its mirror image, but for rounding.
};

/// The entries of a matrix in the order in which a file lists them.
class EntryList {
 public:
  /// The start of a message about an entry, such as "a.qps, line 7: the entry of Q for 'x' and 'y'".
  using Subject = std::function<std::string(const ListedEntry&)>;

  /// Throws ResourceError, which names `source`, as soon as the matrix cannot fit the memory. Throws InputError if a
  /// long list goes round in a circle, as a small compressed file can for gigabytes.
  void add(const ListedEntry& entry, const std::string& source);
  Index size() const { return std::ssize(entries_); }
  /// Empties the list. Throws InputError for a place that is given twice, or for two triangles that differ by more
  /// than rounding. Otherwise it averages the triangles, and adds to `warnings` if that changed them.
  support::SparseRows compress(Index rows, Listing listing, const Subject& subject, std::vector<std::string>& warnings);

 private:
  [[noreturn]] void refuse_circle(const std::string& source) const;
  void refuse_repeats(const support::SparseRows& matrix, bool mirrored, const Subject& subject) const;
  std::optional<std::string> symmetrise(support::SparseRows& matrix, const Subject& subject) const;

  std::deque<ListedEntry> entries_;  // A vector would hold up to three times as much while it grows.
  ListedEntry watched_{-1, -1,
                       0};  ///< The last entry whose number was a power of two, as in Brent's search for cycles.
};

}  // namespace qpforge::detail::formats
