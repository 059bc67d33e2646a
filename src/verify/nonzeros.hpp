#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

#include "support/simd.hpp"

namespace qpforge::detail::verify {

/// Returns a mask in which bit k is set if entry k is not zero. There may be up to 64 entries.
inline std::uint64_t nonzero_bits(std::span<const double> entries) {
  std::uint64_t result = 0;
  support::run_vectorised([entries, &result] {
    std::uint64_t bits = 0;
    for (std::uint64_t k = 0; k < entries.size(); ++k) bits |= (entries[k] != 0 ? std::uint64_t{1} : 0) << k;
    result = bits;
  });
  return result;
}

/// Calls visit(k) for each entry that is not zero, in order. Zeros come at random, so a branch on each entry would be
/// mispredicted.
template <class Visit>
void for_each_nonzero(std::span<const double> entries, Visit visit) {
  for (std::size_t first = 0; first < entries.size(); first += 64) {
    std::uint64_t bits = nonzero_bits(entries.subspan(first, std::min<std::size_t>(64, entries.size() - first)));
    for (; bits != 0; bits &= bits - 1) visit(first + std::countr_zero(bits));
  }
}

}  // namespace qpforge::detail::verify
