#pragma once

#include <functional>

#include "verify/whole_rows.hpp"

namespace qpforge::detail::verify {

/// Whether exact_rank() takes a matrix of this shape: its work and its memory are those of a dense one.
bool exact_rank_is_affordable(Index rows, Index columns);

/// The rank of the rows that `list_rows` hands to its argument, each double taken as the fraction that it is. It is
/// found modulo a prime, so no scaling or near-dependence disturbs it. That can only give too little, with a chance of
/// about 1e-9, so a result below `expected` is tried with a second prime.
Index exact_rank(Index columns, Index expected, const std::function<void(const RowVisitor&)>& list_rows);

}  // namespace qpforge::detail::verify
