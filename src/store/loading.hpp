#pragma once

#include "qpforge/allocation.hpp"
#include "store/row_stream.hpp"
#include "support/sparse_rows.hpp"

// The steps of load() are separate functions, so that the solver can load a problem without seeing its answer.
namespace qpforge::detail::store {

void load_problem(const Source& file, Problem& out,
                  caller_allocated::ResizeMatrix resize = caller_allocated::resize_matrix);
std::optional<Solution> load_solution(const Source& file);
Vector load_eigenvalues(const Source& file);

// These two functions load one matrix. The caller must check that there is enough memory.
void load_matrix(const Source& file, const Csr& csr, SparseMatrix& matrix,
                 caller_allocated::ResizeMatrix resize = caller_allocated::resize_matrix);
support::SparseRows load_rows(const Source& file, const Csr& csr);

}  // namespace qpforge::detail::store
