#pragma once

#include "qpforge/allocation.hpp"
#include "store/source.hpp"

// The parts of load(), so that the solver can have the problem without seeing its answer.
namespace qpforge::detail::store {

void load_problem(const Source& file, Problem& out,
                  caller_allocated::ResizeMatrix resize = caller_allocated::resize_matrix);
std::optional<Solution> load_solution(const Source& file);
Vector load_eigenvalues(const Source& file);

}  // namespace qpforge::detail::store
