#pragma once

#include "verify/scan.hpp"

// Small matrices are dealt with by the root, and all ranks get its result. Both are collective.
namespace qpforge::detail::verify {

template <class T, std::size_t count, class Work>
std::array<T, count> on_the_root(const Scan& scan, Work work) {
  std::array<T, count> figures{};
  scan.ranks().together([&] {
    if (scan.ranks().is_root()) figures = {work()};
  });
  scan.ranks().sum(figures);
  return figures;
}

/// For work that gives one index or enumerator.
template <class Work>
auto decide_on_the_root(const Scan& scan, Work work) {
  return static_cast<decltype(work())>(on_the_root<Index, 1>(scan, [&] { return static_cast<Index>(work()); })[0]);
}

}  // namespace qpforge::detail::verify
