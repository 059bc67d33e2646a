#pragma once

#include "families/random/cholesky/banded_factor.hpp"
#include "families/random/hessian/symmetric_rows.hpp"

namespace qpforge::detail::families {

/// Q = RᵀR. Each entry is summed over R's rows in order, so Q is symmetric to the bit.
class BandedProduct : public SymmetricRows {
 public:
  /// The number of columns that are computed at once.
  static constexpr Index chunk = 32;

  explicit BandedProduct(const BandedFactor& factor) : factor_(factor) {}

  Index count(Range rows) override;
  void fill(Range rows, SparseRows& out) override;

 private:
  void multiply(Range rows, SparseRows& out);

  BandedFactor factor_;
  support::Numbers padded_;
};

}  // namespace qpforge::detail::families
