#pragma once

#include "families/row_shuffle.hpp"
#include "families/structured/structure.hpp"

namespace qpforge::detail::families {

/// Maps the file's indices of variables and rows to a structure's own, under --shuffle. Dense rows and the conflicting
/// row keep their places, and the equalities stay first. Without --shuffle the indices are the same.
class Shuffle {
 public:
  Shuffle(const Traits& traits, bool is_on, std::uint64_t seed);

  bool is_on() const { return rows_.is_on(); }
  /// Call this only if is_on().
  support::IdList variables(support::Ids stored) const { return variables_.forward(stored); }
  support::IdList rows(Range stored) const { return rows_.unshuffled(stored); }
  /// Replaces the structure's column indices by the file's, and sorts each row again.
  void renumber_columns(SparseRows& matrix) const;

 private:
  random::Permutation variables_;
  RowShuffle rows_;
};

}  // namespace qpforge::detail::families
