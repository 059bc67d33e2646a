#pragma once

#include "qpforge/allocation.hpp"
#include "store/row_stream.hpp"
#include "support/sparse_rows.hpp"

// The parts of load(), so that the solver can have the problem without seeing its answer.
namespace qpforge::detail::store {

void load_problem(const Source& file, Problem& out,
                  caller_allocated::ResizeMatrix resize = caller_allocated::resize_matrix);
std::optional<Solution> load_solution(const Source& file);
Vector load_eigenvalues(const Source& file);

// One matrix, in either form. The caller sees to it that the memory is there.
void load_matrix(const Source& file, const Csr& csr, SparseMatrix& matrix,
                 caller_allocated::ResizeMatrix resize = caller_allocated::resize_matrix);
support::SparseRows load_rows(const Source& file, const Csr& csr);

}  // namespace qpforge::detail::store
