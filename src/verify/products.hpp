#pragma once

#include "verify/scatter.hpp"

namespace qpforge::detail::verify {

/// Collective. Reads each rank's share of a vector into memory.
DistributedVector<double> read_distributed(Scan& scan, Index length, const VectorReader& vector);

/// A vector's entries for the rows of each block, read once however many consumers ask.
class RowWeights {
 public:
  explicit RowWeights(VectorReader vector) : read_(std::move(vector)) {}
  /// The entries for the block's rows, starting at its first row. They stay valid until the next block.
  std::span<const double> for_block(const store::RowBlock& block);

 private:
  VectorReader read_;
  Range rows_;
  support::Buffer<double> weights_;
};

/// Adds Mᵀw to `sums`, for the matrix M that is walked and the weights w. For the symmetric Q this is the cheap way to
/// Qw: a row with zero weight costs nothing, and a term travels one way only.
template <class Sum>
class TransposedProduct final : public BlockConsumer {
 public:
  TransposedProduct(Scan& scan, RowWeights& weights, DistributedVector<Sum>& sums)
      : scan_(scan), weights_(weights), scatter_(scan, sums) {}

  void take(const store::RowBlock& block) override;
  void exchange() override { scatter_.exchange(); }

 private:
  using Terms = Scatter<Sum, typename Sum::Term>;

  Scan& scan_;
  RowWeights& weights_;
  support::Buffer<typename Terms::Term> terms_;
  Terms scatter_;
};

/// Computes a block's part of Mx, in a process that holds all of x. It adds to sums[0], whose row may have begun in an
/// earlier block, and sets one more sum for each row that ends.
template <class Sum>
void multiply_rows(const store::RowBlock& block, const double* x, Sum* sums);

/// Adds Mx to `sums`, for the matrix M that is walked. Entries of x are fetched from the ranks that own them, and each
/// piece of a row goes to the row's owner.
template <class Sum>
class Product final : public BlockConsumer {
 public:
  Product(Scan& scan, const DistributedVector<double>& x, DistributedVector<Sum>& sums)
      : scan_(scan), x_(x), scatter_(scan, sums) {}

  void take(const store::RowBlock& block) override;
  void exchange() override;

 private:
  void look_up(std::span<const Index> columns, double* entries);
  void add_rows(std::span<const Index> rows, const double* values, const double* entries);

  Scan& scan_;
  const DistributedVector<double>& x_;
  Scatter<Sum, Sum> scatter_;
  support::Buffer<typename Scatter<Sum, Sum>::Term> pieces_;
  support::Buffer<double> entries_;
  // The matrix entries that wait for exchange() to fetch their entries of x.
  support::Buffer<Index> rows_;
  support::Buffer<Index> columns_;
  support::Buffer<double> values_;
  support::Buffer<Index> requests_;
  support::Buffer<int> places_;
  support::Buffer<double> replies_;
};

}  // namespace qpforge::detail::verify
