#pragma once

#include "families/structured/structure.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::families {

/// Leads from the file's numbers to a structure's own. Dense rows and an added row keep their places, and equalities
/// stay first. If it is off, the numbers are the same.
class Shuffle {
 public:
  Shuffle(const Traits& traits, bool is_on, std::uint64_t seed);

  bool is_on() const { return is_on_; }
  support::IdList variables(support::Ids stored) const;
  support::IdList rows(Range stored) const;
  /// Gives a structure's rows the file's columns.
  void renumber_columns(SparseRows& matrix) const;

 private:
  struct Group {
    Range rows;
    random::Permutation order;
  };
  bool is_on_;
  random::Permutation variables_;
  std::vector<Group> groups_;
};

}  // namespace qpforge::detail::families
