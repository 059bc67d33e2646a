#include "families/random/jacobi/sorting_network.hpp"

#include <array>
#include <bit>

#include "support/simd.hpp"

namespace qpforge::detail::families {
namespace {

/// Calls exchange(low, high) for each step of Batcher's merge exchange.
template <class Exchange>
constexpr void for_each_exchange(int length, Exchange exchange) {
  const int top = static_cast<int>(std::bit_ceil<unsigned>(length) / 2);
  for (int bit = top; bit > 0; bit /= 2) {
    const auto pass = [&](int distance, int wanted) {
      for (int k = 0; k + distance < length; ++k) {
        if ((k & bit) == wanted) exchange(k, k + distance);
      }
    };
    pass(bit, 0);
    for (int span = top; span > bit; span /= 2) pass(span - bit, bit);
  }
}

constexpr void put_in_order(double& low, double& high) {
  const double a = low;
  const double b = high;
  low = a < b ? a : b;
  high = a > b ? a : b;
}

template <int Length>
constexpr auto exchanges_for = [] {
  constexpr int count = [] {
    int steps = 0;
    for_each_exchange(Length, [&](int, int) { ++steps; });
    return steps;
  }();
  std::array<std::pair<int, int>, count> steps{};
  for_each_exchange(Length, [&, next = 0](int low, int high) mutable { steps[next++] = {low, high}; });
  return steps;
}();

/// Sorts with the network fully unrolled, so that a list stays in registers.
template <std::size_t... Item, std::size_t... Step>
void sort_unrolled(double* keys, std::index_sequence<Item...>, std::index_sequence<Step...>) {
  support::run_vectorised([keys] {
    constexpr auto& steps = exchanges_for<sizeof...(Item)>;
    for (Index lane = 0; lane < SortingNetwork::lanes; ++lane) {
      double list[] = {keys[Item * SortingNetwork::lanes + lane]...};
      (put_in_order(list[steps[Step].first], list[steps[Step].second]), ...);
      ((keys[Item * SortingNetwork::lanes + lane] = list[Item]), ...);
    }
  });
}

template <int Length>
void sort_unrolled(double* keys) {
  sort_unrolled(keys, std::make_index_sequence<Length>(), std::make_index_sequence<exchanges_for<Length>.size()>());
}

}  // namespace

SortingNetwork::SortingNetwork(Index length) : length_(length) {
  for_each_exchange(static_cast<int>(length),
                    [this](int low, int high) { exchanges_.emplace_back(low * lanes, high * lanes); });
}

void SortingNetwork::sort(double* keys) const {
  // The default of three sweeps gives these two lengths.
  if (length_ == 11) return sort_unrolled<11>(keys);
  if (length_ == 22) return sort_unrolled<22>(keys);
  support::run_vectorised([keys, begin = exchanges_.data(), end = exchanges_.data() + exchanges_.size()] {
    for (const auto* exchange = begin; exchange != end; ++exchange) {
      double* low = keys + exchange->first;
      double* high = keys + exchange->second;
#pragma omp simd
      for (Index lane = 0; lane < lanes; ++lane) put_in_order(low[lane], high[lane]);
    }
  });
}

}  // namespace qpforge::detail::families
