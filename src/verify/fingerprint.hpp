#pragma once

#include <cstdint>

#include "verify/products.hpp"

namespace qpforge::detail::verify {

/// Tells whether a vector that is a sum of doubles is exactly zero, without forming the vector. The fingerprint is the
/// sum of each term times a hash of the term's index, modulo the prime 2^61 - 1, in which a double is a whole number.
/// Ranks add their terms in any order, and send none. A vector that is not zero goes unnoticed with a chance of about
/// 2^-28.
class Fingerprint {
 public:
  /// Adds terms[k] to entry first + k of the vector.
  void add(Index first, std::span<const double> terms);
  /// Adds terms[k] to entry indices[k] of the vector, and overwrites the terms.
  void add_at(const Index* indices, std::span<double> terms);
  /// Collective. Whether the vector is zero. The answer is also false if any term was close to overflow.
  bool is_zero(const parallel::Communicator& ranks) const;

 private:
  static constexpr std::size_t batch = 1024;

  void add_batch(const Index* indices, std::span<double> terms);

  std::uint64_t residue_ = 0;
  bool overflowed_ = false;
};

/// Adds Mᵀw to a fingerprint, for the matrix M that is walked and the weights w. The scan notes if a product is
/// rounded.
class FingerprintedProduct final : public BlockConsumer {
 public:
  FingerprintedProduct(Scan& scan, RowWeights& weights, Fingerprint& sum) : scan_(scan), weights_(weights), sum_(sum) {}

  void take(const store::RowBlock& block) override;

 private:
  Scan& scan_;
  RowWeights& weights_;
  Fingerprint& sum_;
  support::Buffer<double> terms_;
};

}  // namespace qpforge::detail::verify
