#include "verify/matrix_share.hpp"

#include <algorithm>
#include <array>

#include "parallel/distribution.hpp"

namespace qpforge::detail::verify {
namespace {

Index in_proportion(Index whole, Index part, Index parts) {
  __extension__ using Wide = __int128;
  return static_cast<Index>(Wide{whole} * part / parts);
}

}  // namespace

MatrixShare::MatrixShare(const store::Source& source, const store::Csr& matrix, const parallel::Communicator& ranks)
    : source_(source), matrix_(matrix) {
  const Index rows = store::row_count(source, matrix);
  const Index steps = rows + store::entry_count(source, matrix);
  // Use the vectors' distribution, so that with rows of equal length a rank owns the vector entries of its rows.
  const Index model = rows >= parallel::Distribution::fewest_runs * ranks.size() ? rows : std::max<Index>(steps, 1);
  for (const Range run : parallel::Distribution(model, ranks).own_runs()) {
    ranges_.push_back({in_proportion(steps, run.begin, model), in_proportion(steps, run.end, model)});
  }
}

const store::RowBlock* MatrixShare::next() {
  while (true) {
    if (const store::RowBlock* block = stream_ ? stream_->next() : nullptr) return block;
    if (started_ == ranges_.size()) return nullptr;
    if (started_ == 0) store::check_outer_offsets(source_, matrix_);
    const Range steps = ranges_[started_++];
    stream_.emplace(source_, matrix_, position_after(steps.begin), position_after(steps.end));
  }
}

// Small reads are dear on a parallel file system, so this interpolates and reads a window, which mostly hits at once.
// Whatever indptr holds, the search ends, and neighbours find the same position: the streams then see any disorder.
store::CsrPosition MatrixShare::position_after(Index steps) const {
  const Index entries = store::entry_count(source_, matrix_);
  store::CsrPosition low;
  store::CsrPosition high{store::row_count(source_, matrix_), entries};
  const auto steps_to = [](store::CsrPosition position) { return position.row + position.entry; };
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
    source_.read(matrix_.indptr, window.begin, std::span(offsets.data(), window.size()));
    for (Index row = window.begin; row < window.end && row < high.row; ++row) {
      const store::CsrPosition start{row, std::clamp<Index>(offsets[row - window.begin], 0, entries)};
      (steps_to(start) <= steps ? low : high) = start;
    }
  }
  return {low.row, steps - low.row};
}

}  // namespace qpforge::detail::verify
