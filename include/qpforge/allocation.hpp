#pragma once

#include "qpforge/problem.hpp"

// This header is no part of the API. From Eigen 5 on, a sparse matrix's allocator changes with -march and -fsanitize,
// so a matrix that the caller will free must be allocated by the caller's code. Functions that return one are therefore
// inline: they hand the library an empty result, and the caller's copy of resize_matrix.
namespace qpforge::caller_allocated {

inline void resize_matrix(SparseMatrix& matrix, Index rows, Index columns, Index entries) {
  matrix.resize(rows, columns);
  matrix.resizeNonZeros(entries);
}

using ResizeMatrix = decltype(&resize_matrix);

}  // namespace qpforge::caller_allocated
