#pragma once

#include "families/sparse_rows.hpp"

namespace qpforge::detail::families {

/// A symmetric matrix, by ranges of rows. Implementations may keep scratch space.
class SymmetricRows {
 public:
  virtual ~SymmetricRows() = default;

  virtual Index count(Range rows) = 0;
  /// Replaces the contents of `out`.
  virtual void fill(Range rows, SparseRows& out) = 0;
};

}  // namespace qpforge::detail::families
