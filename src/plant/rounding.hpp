#pragma once

#include "qpforge/problem.hpp"

namespace qpforge::detail::plant {

/// Rounds each entry of Q and A to 20 significant bits at most. Q's diagonal grows by what the other entries of its row
/// may have taken away, so a semidefinite Q stays so. Returns whether Q changed.
bool round_matrices(Problem& problem);

}  // namespace qpforge::detail::plant
