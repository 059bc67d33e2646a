#include "parallel/exchange.hpp"

#include <algorithm>
#include <numeric>

#include "parallel/partition.hpp"

namespace qpforge::detail::parallel {

// Few ranks are fastest with a batch that stays in the cache. Many need a large one, to keep messages long.
Index exchange_batch(Index ranks) { return std::clamp<Index>(ranks << 15, 1 << 17, 1 << 20); }

Exchange::Exchange(const Communicator& ranks, std::vector<int> counts, int words) : ranks_(ranks), words_(words) {
  const std::vector<int> zeros(ranks.size());
  out_ = {{zeros, zeros}, std::move(counts)};
  in_ = {{zeros, zeros}, zeros};
  ++ranks.traffic().collective_calls;
  ranks.traffic().bytes_sent += (ranks.size() - 1) * Index{sizeof(int)};
  ranks.transport().all_to_all(out_.totals.data(), in_.totals.data());

  const Index arriving = std::accumulate(in_.totals.begin(), in_.totals.end(), Index{0});
  const Index limit =
      exchange_capacity(ranks.size()) - ranks.size();  // An even load of about one batch needs one slice.
  Index slices = (arriving + limit - 1) / limit;
  ranks.max({&slices, 1});
  slices_ = static_cast<int>(slices);
  if (slices > 0) largest_arrival_ = arriving / slices + ranks.size();
}

std::size_t Exchange::send(int slice, const void* items, void* arrivals) {
  int sent = 0;
  int arrived = 0;
  for (int rank = 0; rank < ranks_.size(); ++rank) {
    const Range part = share_of({sent, sent + out_.totals[rank]}, slice, slices_);
    out_.offsets[rank] = static_cast<int>(part.begin) * words_;
    out_.counts[rank] = static_cast<int>(part.size()) * words_;
    sent += out_.totals[rank];
    const auto arriving = static_cast<int>(share_of({0, in_.totals[rank]}, slice, slices_).size());
    in_.offsets[rank] = arrived * words_;
    in_.counts[rank] = arriving * words_;
    arrived += arriving;
  }
  move(items, out_, arrivals, in_);
  return arrived;
}

void Exchange::reply(const void* replies, void* answers) { move(replies, in_, answers, out_); }

void Exchange::move(const void* source, const Direction& from, void* target, const Direction& to) const {
  ++ranks_.traffic().collective_calls;
  const Index words = std::accumulate(from.counts.begin(), from.counts.end(), Index{0}) - from.counts[ranks_.rank()];
  ranks_.traffic().bytes_sent += 8 * words;
  ranks_.transport().all_to_all(source, from, target, to);
}

}  // namespace qpforge::detail::parallel
