#include "store/csr_position.hpp"

#include <algorithm>
#include <array>

namespace qpforge::detail::store {

// Small reads are slow on a parallel file system, so this search interpolates and reads a window of indptr, which
// usually holds the answer at once. Even if indptr is damaged, the search ends and neighbouring ranks find the same
// position, so their RowStreams detect the damage.
CsrPosition position_after(const Source& source, const Csr& matrix, Index steps) {
  const Index entries = entry_count(source, matrix);
  CsrPosition low;
  CsrPosition high{row_count(source, matrix), entries};
  const auto steps_to = [](CsrPosition position) { return position.row + position.entry; };
  if (steps == 0) return low;
  if (steps == steps_to(high)) return high;
  constexpr Index reach = 512;
  std::array<Index, 2 * reach + 1> offsets{};
  for (int probe = 0; high.row - low.row > 1; ++probe) {
    const Index rows = high.row - low.row;
    const bool bisect = probe >= 3 && probe % 2 == 1;
    const Index guess =
        low.row + (bisect ? rows / 2 : in_proportion(rows, steps - steps_to(low), steps_to(high) - steps_to(low)));
    const Range window{std::max(low.row + 1, guess - reach), std::min(high.row, guess + reach + 1)};
    source.read(matrix.indptr, window.begin, std::span(offsets.data(), window.size()));
    for (Index row = window.begin; row < window.end && row < high.row; ++row) {
      const CsrPosition start{row, std::clamp<Index>(offsets[row - window.begin], 0, entries)};
      (steps_to(start) <= steps ? low : high) = start;
    }
  }
  return {low.row, steps - low.row};
}

}  // namespace qpforge::detail::store
