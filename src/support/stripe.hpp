#pragma once

#include "qpforge/index.hpp"

namespace qpforge::detail::support {

/// The stripe size of an open file: the unit in which a parallel or network file system locks and sends it, and so the
/// size and alignment that requests should have. It is 0 on a local file system, where smaller requests are faster.
/// QPFORGE_STRIPE_SIZE overrides what the file system says; a bad value is an InputError.
Index stripe_bytes(int descriptor);

/// The first multiple of `unit` after `offset`.
constexpr Index next_boundary(Index offset, Index unit) { return (offset / unit + 1) * unit; }

}  // namespace qpforge::detail::support
