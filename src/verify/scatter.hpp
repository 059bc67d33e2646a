#pragma once

#include "parallel/exchange.hpp"
#include "verify/distributed_vector.hpp"
#include "verify/scan.hpp"

namespace qpforge::detail::verify {

/// Calls visit(k, entry) for the entry of `vector` at index_at(k), which this rank must own. Entries are prefetched.
template <class Vector, class IndexAt, class Visit>
void visit_entries(Vector& vector, std::size_t count, IndexAt index_at, Visit visit) {
  if (count == 0) return;
  constexpr std::size_t ahead = 64;
  const parallel::Distribution distribution = vector.distribution();
  auto* const entries = &vector[0];
  std::array<Index, ahead> slots{};
  for (std::size_t k = 0; k < count + ahead; ++k) {
    Index& slot = slots[k % ahead];
    if (k >= ahead) visit(k - ahead, entries[slot]);
    if (k >= count) continue;
    slot = distribution.slot(index_at(k));
    __builtin_prefetch(entries + slot, 0, 2);
  }
}

/// Whether all of the indices lie in one contiguous range that this rank owns, so that nothing need be sent.
template <class IndexAt>
bool all_local(const parallel::Distribution& distribution, std::size_t count, IndexAt index_at) {
  if (count == 0 || distribution.owns(0, distribution.length() - 1)) return true;
  const Index first = index_at(0);
  if (!distribution.owns(first, first)) return false;
  for (std::size_t k = 1; k < count; ++k) {
    if (!distribution.owns(first, index_at(k))) return false;
  }
  return true;
}

/// Adds terms, each a Sum::Term or a Sum, to the entries of a distributed vector, whichever ranks own them.
template <class Sum, class Value>
class Scatter {
 public:
  struct Term {
    Index index;
    Value value;
  };

  Scatter(Scan& scan, DistributedVector<Sum>& sums) : scan_(scan), sums_(sums) {}

  void add(std::span<const Term> terms) {
    if (all_local(sums_.distribution(), terms.size(), [terms](std::size_t k) { return terms[k].index; })) {
      apply(terms);
    } else {
      parallel::append_to_batch(waiting_, terms, scan_.ranks());
    }
  }

  /// Collective. Delivers the terms that add() queued for other ranks.
  void exchange() {
    const auto index_of = [](const Term& term) { return term.index; };
    const parallel::Communicator& ranks = scan_.ranks();
    parallel::Exchange exchange(
        ranks,
        parallel::group_by_owner(waiting_, sums_.distribution(), ranks.size(), index_of, grouped_, [](auto, auto) {}),
        sizeof(Term) / 8);
    waiting_.clear();
    waiting_.resize(exchange.largest_arrival());
    for (int slice = 0; slice < exchange.slices(); ++slice) {
      apply({waiting_.data(), exchange.send(slice, grouped_.data(), waiting_.data())});
    }
    waiting_.clear();
  }

 private:
  void apply(std::span<const Term> terms) {
    scan_.watch_rounding([&] {
      visit_entries(
          sums_, terms.size(), [terms](std::size_t k) { return terms[k].index; },
          [terms](std::size_t k, Sum& sum) { sum.add(terms[k].value); });
    });
    scan_.count_work(std::ssize(terms));
  }

  Scan& scan_;
  DistributedVector<Sum>& sums_;
  support::Buffer<Term> waiting_;
  support::Buffer<Term> grouped_;
};

}  // namespace qpforge::detail::verify
