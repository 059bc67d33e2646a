#pragma once

#include <string>

#include "solutions/solution_file.hpp"
#include "verify/scan.hpp"

namespace qpforge::detail::check {

/// A vector that every rank can read.
struct SharedVector {
  Index length = 0;
  verify::VectorReader read;  ///< The reader is empty for a part that a solver's file lacks.
};

/// A solutions::SolverAnswer that every rank can read.
struct SharedSolverAnswer {
  std::string status;
  solutions::FileFacts facts;
  SharedVector x;
  SharedVector row_duals;
  SharedVector reduced_costs;
};

using SharedFile = std::variant<SharedVector, SharedSolverAnswer>;

/// Collective. Opens a file of an answer on all ranks. A .npy file of float64 is read in parts, by the ranks that need
/// them. Anything else may be a pipe, so the root parses it, and every rank gets all of it.
SharedFile open_shared_file(const std::string& path, const solutions::Request& request,
                            const parallel::Communicator& ranks);

}  // namespace qpforge::detail::check
