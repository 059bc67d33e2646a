#pragma once

#include "qpforge/problem.hpp"
#include "store/reader.hpp"

// The two halves of load(), so that the solver can have the problem without seeing its answer.
namespace qpforge {

Problem load_problem(const Reader& file);
std::optional<Solution> load_solution(const Reader& file);

}  // namespace qpforge
