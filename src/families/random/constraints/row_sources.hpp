#pragma once

#include <optional>
#include <vector>

#include "families/random/constraints/row_source.hpp"
#include "random/local_permutation.hpp"

// Each is defined in the file of its name.
namespace qpforge::detail::families {

/// [D | rest] for a diagonal D, which is the identity unless `real_pivots` draws it. Its rank is its number of rows.
Rows pivoted(Rows rest, std::optional<random::Stream> real_pivots);

/// Makes room for an unbounded ray. Each row moves one column to the right, and in the first `variables` - 1 rows the
/// pivot x_i becomes x_(i+1) - x_i. Raising the first `variables` together then changes no row.
Rows ray_chain(Rows pivoted_rows, Index variables);

/// The identity of `size`, but that each of the last `pairs` pairs of rows is e_i and e_i + `weight` e_(i+1).
Rows near_parallel(Index size, Index pairs, double weight);

/// Each row holds `value` in the next `group` of these columns.
Rows group_sums(Range columns, Index group, double value);

/// One below the other.
Rows stacked(const std::vector<Rows>& parts);

/// `weights` times `base`. An entry that cancels stays, as a 0.
Rows combined(Rows weights, Rows base);

Rows shuffled_columns(Rows unshuffled, const random::LocalPermutation& order);

}  // namespace qpforge::detail::families
