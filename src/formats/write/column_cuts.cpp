#include "formats/write/column_cuts.hpp"

#include "verify/symmetry.hpp"

namespace qpforge::detail::formats {
namespace {

/// Draws one entry from each stretch of `stride`, at a place that no pattern of the matrix follows.
class EntrySample final : public verify::BlockConsumer {
 public:
  EntrySample(Index entries, Index stride) : stride_(stride), places_(entries / stride) {}

  void take(const store::RowBlock& block) override {
    const Range entries{block.first.entry, block.first.entry + std::ssize(block.values)};
    for (Index k = entries.begin / stride_; k * stride_ < entries.end && k < std::ssize(places_); ++k) {
      const Index drawn = k * stride_ + static_cast<Index>(verify::scramble(k) % stride_);
      if (entries.contains(drawn))
        places_[k] = {block.columns[drawn - entries.begin], block.rows[drawn - entries.begin]};
    }
  }

  /// Reads A and returns the whole sample, sorted by column. The call is collective.
  std::vector<ColumnCuts::Place> draw_sorted(verify::Scan& scan) && {
    scan.begin_phase("sampling", 0, 1);
    scan.walk(store::matrix_a, {this});
    scan.ranks().sum({reinterpret_cast<Index*>(places_.data()), 2 * places_.size()});
    std::sort(places_.begin(), places_.end());
    return std::move(places_);
  }

 private:
  Index stride_;
  std::vector<ColumnCuts::Place> places_;  ///< An entry that another rank draws is zeros here until the sum.
};

}  // namespace

Index piece_length(const store::Source& source) {
  constexpr Index aimed_pieces = 4096;
  const Index lines = source.description().n + source.description().m + store::entry_count(source, store::matrix_a) +
                      store::entry_count(source, store::matrix_q) / 2;
  return std::clamp(lines / aimed_pieces, shortest_piece, longest_piece);
}

ColumnCuts::ColumnCuts(verify::Scan& scan) : cuts_{{0, 0}} {
  const Index n = scan.description().n;
  const Index length = piece_length(scan.source());
  const Index entries = store::entry_count(scan.source(), store::matrix_a);
  // A larger sample makes the pieces more even, so that ranks wait less for each other, but every rank holds it.
  constexpr Index ample = 1 << 20;
  const Index stride = std::clamp(entries / ample, length / 128, length / 16);
  const std::vector<Place> sample = EntrySample(entries, stride).draw_sorted(scan);
  // The items before a place are the columns before its own, and about `stride` entries for each sampled entry before
  // it.
  Index passed = 0;
  for (Index items = length; items < n + stride * std::ssize(sample); items += length) {
    while (passed < std::ssize(sample) && sample[passed].column + passed * stride < items) ++passed;
    const Place column_start{items - passed * stride, 0};
    cuts_.push_back(passed > 0 ? std::max(column_start, sample[passed - 1]) : column_start);
  }
  cuts_.push_back({n, 0});

  constexpr Index slots_a_piece = 32;
  while (n >> shift_ > std::min(slots_a_piece * pieces(), ample)) ++shift_;
  for (Index slot = 0, piece = 0; slot <= (n >> shift_) + 1; ++slot) {
    while (piece + 1 < pieces() && !(Place{slot << shift_, 0} < cuts_[piece + 1])) ++piece;
    piece_at_.push_back(static_cast<std::int32_t>(piece));
  }
}

}  // namespace qpforge::detail::formats
