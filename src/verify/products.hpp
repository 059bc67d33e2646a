#pragma once

#include "verify/scatter.hpp"

namespace qpforge::detail::verify {

/// Collective.
SpreadVector<double> spread(Scan& scan, Index length, const VectorReader& vector);

using ColumnTerm = Scatter<double>::Term;

/// The terms of Mᵀw, a block of M at a time. Rows with zero weight give none.
class TransposedTerms {
 public:
  explicit TransposedTerms(VectorReader weights) : read_weights_(std::move(weights)) {}
  /// Valid until the next call.
  std::span<const ColumnTerm> of(const store::RowBlock& block);

 private:
  VectorReader read_weights_;
  Range weighted_rows_;
  support::Buffer<double> weights_;
  support::Buffer<ColumnTerm> terms_;
};

/// Adds Mᵀw to `sums`. For the symmetric Q this is the cheap way to Qw: a row with zero weight costs nothing, and a
/// term travels one way only.
class TransposedProduct final : public BlockConsumer {
 public:
  TransposedProduct(Scan& scan, VectorReader weights, Sums& sums) : terms_(std::move(weights)), scatter_(scan, sums) {}

  void take(const store::RowBlock& block) override { scatter_.add(terms_.of(block)); }
  void exchange() override { scatter_.exchange(); }

 private:
  TransposedTerms terms_;
  Scatter<double> scatter_;
};

/// Adds Mx to `sums`. Entries of x are fetched from their owners, and each piece of a row goes to the row's owner.
class Product final : public BlockConsumer {
 public:
  Product(Scan& scan, const SpreadVector<double>& x, Sums& sums) : scan_(scan), x_(x), scatter_(scan, sums) {}

  void take(const store::RowBlock& block) override;
  void exchange() override;

 private:
  void look_up(std::span<const Index> columns, double* entries);
  void add_rows(std::span<const Index> rows, const double* values, const double* entries);

  Scan& scan_;
  const SpreadVector<double>& x_;
  Scatter<Sum> scatter_;
  support::Buffer<Scatter<Sum>::Term> pieces_;
  support::Buffer<double> entries_;
  // The matrix entries that wait for x.
  support::Buffer<Index> rows_;
  support::Buffer<Index> columns_;
  support::Buffer<double> values_;
  support::Buffer<Index> questions_;
  support::Buffer<int> places_;
  support::Buffer<double> answers_;
};

}  // namespace qpforge::detail::verify
