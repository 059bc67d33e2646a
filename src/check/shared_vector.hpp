#pragma once

#include <string>

#include "verify/scan.hpp"

namespace qpforge::detail::check {

struct SharedVector {
  Index length = 0;
  verify::VectorReader read;
};

/// Collective. A .npy file of float64 is read in parts, by the ranks that need them. Anything else may be a pipe, so
/// the root parses it, and every rank gets all of it.
SharedVector open_shared_vector(const std::string& path, const std::string& name, bool may_be_empty,
                                const parallel::Communicator& ranks);

}  // namespace qpforge::detail::check
