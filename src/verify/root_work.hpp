#pragma once

#include "verify/scan.hpp"

// Work on a small matrix is left to the root, which is rank 0. Both functions are collective.
namespace qpforge::detail::verify {

/// Runs `work` on the root, and returns its `count` numbers on all ranks.
template <class T, std::size_t count, class Work>
std::array<T, count> compute_on_root(const Scan& scan, Work work) {
  std::array<T, count> figures{};
  scan.ranks().run_together([&] {
    if (scan.ranks().is_root()) figures = {work()};
  });
  scan.ranks().sum(figures);
  return figures;
}

/// Runs `work` on the root, and returns its result, which is one index or enumerator, on all ranks.
template <class Work>
auto decide_on_root(const Scan& scan, Work work) {
  return static_cast<decltype(work())>(compute_on_root<Index, 1>(scan, [&] { return static_cast<Index>(work()); })[0]);
}

}  // namespace qpforge::detail::verify
