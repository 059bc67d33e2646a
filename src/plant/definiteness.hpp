#pragma once

#include <optional>

#include "qpforge/problem.hpp"

namespace qpforge::detail::plant {

struct Definiteness {
  bool is_assumed = false;  ///< Q was too large to factorise, and Lanczos steps found no negative eigenvalue.
  std::optional<Index> zero_eigenvalues{};  ///< Known if Q is positive definite but for its empty rows.
};

/// Of a symmetric Q. Throws InputError if it is not positive semidefinite, beyond 1e-12 of its diagonal.
Definiteness require_convexity(const Problem& problem);

}  // namespace qpforge::detail::plant
