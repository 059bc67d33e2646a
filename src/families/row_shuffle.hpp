#pragma once

#include <vector>

#include "random/permutation.hpp"

namespace qpforge::detail::families {

/// The order that --shuffle gives the rows: it permutes the equalities among themselves, and the inequalities among
/// themselves. Rows in neither range keep their places, as all rows do without --shuffle.
class RowShuffle {
 public:
  RowShuffle(bool is_on, Range equalities, Range inequalities, std::uint64_t seed) {
    if (!is_on) return;
    for (const Range rows : {equalities, inequalities})
      groups_.push_back({rows, {rows.size(), random::Stream(seed, random::Purpose::row_order, groups_.size())}});
  }

  bool is_on() const { return !groups_.empty(); }

  /// The family's own index of each of these rows of the file.
  support::IdList unshuffled(Range stored_rows) const {
    support::IdList ids = support::ids_of(stored_rows);
    for (const auto& [rows, order] : groups_) {
      const support::Subset subset(ids, rows);
      const support::IdList images = order.forward(subset.ids);
      for (std::size_t k = 0; k < images.size(); ++k) ids[subset.places[k]] = rows.begin + images[k];
    }
    return ids;
  }

 private:
  struct Group {
    Range rows;
    random::Permutation order;
  };
  std::vector<Group> groups_;
};

}  // namespace qpforge::detail::families
