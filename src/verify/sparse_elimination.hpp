#pragma once

#include "qpforge/index.hpp"
#include "verify/prime_field.hpp"

namespace qpforge::detail::verify {

/// What sparse elimination leaves of a matrix. The matrix's rank is `pivots` plus the rank of `rows`.
struct Remainder {
  Index pivots = 0;
  Index columns = 0;
  std::vector<ResidueRow> rows;
};

/// Runs Gaussian elimination in an order that keeps fill low. It stops when what remains is dense, or after a few
/// seconds.
Remainder eliminate_while_sparse(std::vector<ResidueRow> rows, Index columns, const PrimeField& field);

}  // namespace qpforge::detail::verify
