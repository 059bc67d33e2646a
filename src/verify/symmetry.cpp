#include "verify/symmetry.hpp"
#include "text/lines.hpp"
#include "verify/place_names.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace qpforge::detail::verify {
namespace {

// Finds a pair Q[low,high] ≠ Q[high,low]. Each walk sums the hashes in buckets, and narrows the search to a bucket
// whose sum is not 0: first by `low` until one is left, and then by `high`.
class AsymmetrySearch final : public BlockConsumer {
 public:
  explicit AsymmetrySearch(Index n) : lows_{0, n}, highs_{0, n} {}

  bool done() const { return lows_.size() == 1 && highs_.size() == 1; }
  Index low() const { return lows_.begin; }
  Index high() const { return highs_.begin; }

  void narrow(Scan& scan) {
    Range& open = lows_.size() > 1 ? lows_ : highs_;
    constexpr Index most_buckets = 1 << 16;
    width_ = (open.size() + most_buckets - 1) / most_buckets;
    buckets_.assign((open.size() + width_ - 1) / width_, 0);
    scan.walk(store::matrix_q, {this});
    scan.ranks().sum(buckets_);
    // If all other buckets are 0, take the last without testing it, so that the search ends even if the file changes
    // under it.
    const auto uneven = std::find_if(buckets_.begin(), buckets_.end() - 1, [](auto sum) { return sum != 0; });
    const Index begin = open.begin + width_ * (uneven - buckets_.begin());
    open = {begin, std::min(begin + width_, open.end)};
  }

  void take(const store::RowBlock& block) override {
    for (std::size_t k = 0; k < block.values.size(); ++k) {
      const auto [i, j] = std::minmax(block.rows[k], block.columns[k]);
      if (!lows_.contains(i) || !highs_.contains(j)) continue;
      const Index offset = lows_.size() > 1 ? i - lows_.begin : j - highs_.begin;
      buckets_[offset / width_] += antisymmetric_hash(block.rows[k], block.columns[k], block.values[k]);
    }
  }

 private:
  Range lows_;
  Range highs_;
  Index width_ = 1;
  std::vector<std::uint64_t> buckets_;
};

double entry_of_q(const store::Source& source, Index i, Index j) {
  store::RowStream row(source, store::matrix_q, Range{i, i + 1});
  while (const store::RowBlock* block = row.next()) {
    const auto found = std::ranges::find(block->columns, j);
    if (found != block->columns.end()) return block->values[found - block->columns.begin()];
  }
  return 0;
}

}  // namespace

std::string locate_asymmetry(Scan& scan) {
  scan.begin_phase("locating", scan.description().n > 1 << 16 ? 4 : 2, 0);
  AsymmetrySearch search(scan.description().n);
  while (!search.done()) search.narrow(scan);
  const Index i = search.low();
  const Index j = search.high();
  std::string text;
  scan.ranks().run_together([&] {
    if (!scan.ranks().is_root()) return;
    text = fmt::format("Q[{0},{1}] is {2}, but Q[{1},{0}] is {3}", i, j, entry_of_q(scan.source(), i, j),
                       entry_of_q(scan.source(), j, i));
    const Names names = names_for_reports(scan.source());
    if (names.variables.empty()) return;
    text += fmt::format(", for the variables {} and {}", text::quoted_name(name_at(names, Place::variable(i))),
                        text::quoted_name(name_at(names, Place::variable(j))));
  });
  scan.ranks().broadcast(text);
  return text;
}

}  // namespace qpforge::detail::verify
