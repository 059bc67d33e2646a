#pragma once

#include <cstdint>

#include "verify/products.hpp"

namespace qpforge::detail::verify {

/// Tells whether a vector that is a sum of doubles is exactly zero, without forming it. It is the sum of each term
/// times a hash of the term's index, modulo the prime 2^61 - 1, in which a double is a whole number. Ranks add their
/// terms in any order, and send none. A vector that is not zero goes unnoticed with a chance of about 2^-28.
class Fingerprint {
 public:
  /// To the entries from `first` on.
  void add(Index first, std::span<const double> terms);
  void add(std::span<const ColumnTerm> terms);
  /// Collective.
  bool is_zero(const parallel::Communicator& ranks) const;

 private:
  template <class IndexAt, class TermAt>
  void add_terms(std::size_t count, IndexAt index_at, TermAt term_at);

  std::uint64_t residue_ = 0;
};

/// Adds Mᵀw to a fingerprint.
class FingerprintedProduct final : public BlockConsumer {
 public:
  FingerprintedProduct(RowWeights& weights, Fingerprint& sum) : terms_(weights), sum_(sum) {}

  void take(const store::RowBlock& block) override { sum_.add(terms_.of(block)); }

 private:
  TransposedTerms terms_;
  Fingerprint& sum_;
};

}  // namespace qpforge::detail::verify
