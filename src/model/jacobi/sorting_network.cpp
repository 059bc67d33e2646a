#include "model/jacobi/sorting_network.hpp"

#include <bit>

#include "support/simd.hpp"

namespace qpforge {

SortingNetwork::SortingNetwork(Index length) {
  const int top = static_cast<int>(std::bit_ceil<std::size_t>(length) / 2);
  for (int bit = top; bit > 0; bit /= 2) {
    const auto add_pass = [&](int distance, int wanted) {
      for (int k = 0; k + distance < length; ++k) {
        if ((k & bit) == wanted) exchanges_.emplace_back(k * lanes, (k + distance) * lanes);
      }
    };
    add_pass(bit, 0);
    for (int span = top; span > bit; span /= 2) add_pass(span - bit, bit);
  }
}

void SortingNetwork::sort(double* keys) const {
  vectorised([keys, begin = exchanges_.data(), end = exchanges_.data() + exchanges_.size()] {
    for (const auto* exchange = begin; exchange != end; ++exchange) {
      double* low = keys + exchange->first;
      double* high = keys + exchange->second;
#pragma omp simd
      for (Index lane = 0; lane < lanes; ++lane) {
        const double a = low[lane];
        const double b = high[lane];
        low[lane] = a < b ? a : b;
        high[lane] = a > b ? a : b;
      }
    }
  });
}

}  // namespace qpforge
