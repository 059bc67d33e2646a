#pragma once

#include <filesystem>

#include "qpforge/allocation.hpp"
#include "qpforge/problem.hpp"

namespace qpforge {

namespace caller_allocated {
void load(const std::filesystem::path& path, Instance& out, ResizeMatrix resize);
}

/// Reads a whole instance file, or anything that `qpforge import` reads, into this process; MPI need not be started.
/// Throws InputError for a missing or damaged file, and ResourceError for one that does not fit the memory.
inline Instance load(const std::filesystem::path& path) {
  Instance instance;
  caller_allocated::load(path, instance, caller_allocated::resize_matrix);
  return instance;
}

/// Reads a solution file, or the planted answer of an instance without its matrices or the claims about them.
Solution load_solution(const std::filesystem::path& path);

}  // namespace qpforge
