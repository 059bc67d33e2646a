#pragma once

#include "store/description.hpp"

namespace qpforge::detail::store {

/// Throws InputError unless the problem's datasets are all there, and each length agrees with n, m and the others.
void check_lengths(const Description& description);

}  // namespace qpforge::detail::store
