#pragma once

#include "families/row_shuffle.hpp"
#include "families/structured/structure.hpp"

namespace qpforge::detail::families {

/// Leads from the file's numbers to a structure's own. Dense rows and an added row keep their places, and equalities
/// stay first. If it is off, the numbers are the same.
class Shuffle {
 public:
  Shuffle(const Traits& traits, bool is_on, std::uint64_t seed);

  bool is_on() const { return rows_.is_on(); }
  /// Only if it is on.
  support::IdList variables(support::Ids stored) const { return variables_.forward(stored); }
  support::IdList rows(Range stored) const { return rows_.unshuffled(stored); }
  /// Gives a structure's rows the file's columns.
  void renumber_columns(SparseRows& matrix) const;

 private:
  random::Permutation variables_;
  RowShuffle rows_;
};

}  // namespace qpforge::detail::families
