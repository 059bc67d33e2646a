#pragma once

#include <optional>
#include <vector>

#include "families/random/constraints/row_source.hpp"
#include "random/local_permutation.hpp"

// The row sources from which A is composed. Each function is defined in the file of its name.
namespace qpforge::detail::families {

/// The matrix [D | rest], which has full row rank. D is the identity, or a random diagonal if `real_pivots` is given.
Rows add_pivots(Rows rest, std::optional<random::Stream> real_pivots);

/// Makes room for an unbounded ray. Each row moves one column to the right, and in the first `variables` - 1 rows the
/// pivot's term x_i becomes x_(i+1) - x_i. Raising the first `variables` together then changes no row.
Rows add_ray_chain(Rows pivoted_rows, Index variables);

/// The identity of order `size`, except that each of its last `pairs` pairs of rows is e_i and e_i + weight · e_(i+1).
Rows near_parallel_weights(Index size, Index pairs, double weight);

/// The matrix whose row i holds `value` in the i-th run of `group` consecutive columns of `columns`. The last run may
/// be shorter.
Rows group_sums(Range columns, Index group, double value);

/// The matrix that has the parts one below the other.
Rows stack_rows(const std::vector<Rows>& parts);

/// The product weights · base. An entry that cancels is still stored, as a 0.
Rows combine_rows(Rows weights, Rows base);

Rows shuffle_columns(Rows unshuffled, const random::LocalPermutation& order);

}  // namespace qpforge::detail::families
