#pragma once

#include <optional>

#include "model/objective/symmetric_rows.hpp"
#include "random/permutation.hpp"

namespace qpforge {

/// The upper triangular R of inverse Cholesky.
struct BandedFactor {
  static constexpr Index copy_width = 16;

  Index size = 0;
  Index bandwidth = 0;
  double sigma = 1;
  double alpha = 0;
  std::optional<double> grid;  ///< Entries are rounded to it.
  Index zero_rows = 0;         ///< Chosen at random. Each gives RᵀR a zero eigenvalue.
  std::uint64_t seed = 0;

  /// Entry d of each row is R[row, row + d], also past the last column. Rows lie `stride` apart in `out`, and up to
  /// copy_width - 1 zeros are written after each.
  void fill(Range rows, double* out, Index stride) const;
};

/// Q = RᵀR. Each entry is summed over R's rows in order, so Q is symmetric to the bit.
class BandedProduct : public SymmetricRows {
 public:
  /// The most zeros between two rows of R.
  static constexpr Index wide_chunk = 32;

  explicit BandedProduct(const BandedFactor& factor) : factor_(factor) {}

  Index count(Range rows) override;
  void fill(Range rows, SparseRows& out) override;

 private:
  template <Index Chunk>
  void multiply(Range rows, SparseRows& out);

  BandedFactor factor_;
  Numbers padded_;
};

}  // namespace qpforge
