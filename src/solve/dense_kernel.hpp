#pragma once

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

#include "support/simd.hpp"

namespace qpforge::detail::solve {

/// Runs `kernel` vectorised, with subnormal results flushed to zero. The inverse of a banded factor decays through the
/// subnormal range, where x86 processors take a hundred times as long for each product.
template <class Kernel>
void run_dense_kernel(Kernel kernel) {
#if defined(__x86_64__)
  struct Flushing {
    const unsigned callers_mode = _MM_GET_FLUSH_ZERO_MODE();
    Flushing() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
    ~Flushing() { _MM_SET_FLUSH_ZERO_MODE(callers_mode); }
  } const flushing;
#endif
  support::run_vectorised(kernel);
}

}  // namespace qpforge::detail::solve
