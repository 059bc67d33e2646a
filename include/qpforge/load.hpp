#pragma once

#include <filesystem>

#include "qpforge/problem.hpp"

namespace qpforge {

/// Reads a whole instance file into this process; MPI need not be started. Throws InputError for a missing or damaged
/// file, and ResourceError for one that does not fit the memory.
Instance load(const std::filesystem::path& path);

}  // namespace qpforge
