#include "families/random/cholesky/banded_product.hpp"

#include "families/random/cholesky/narrow_product.hpp"

namespace qpforge::detail::families {
namespace {

Range band_of(Index row, Index bandwidth, Index size) {
  return {std::max<Index>(0, row - bandwidth), std::min(size, row + bandwidth + 1)};
}

}  // namespace

Index BandedProduct::count(Range rows) {
  const Index width = factor_.bandwidth;
  if (factor_.has_whole_band(rows)) return rows.size() * (2 * width + 1);
  Index entries = 0;
  for (Index i = rows.begin; i < rows.end; ++i) entries += band_of(i, width, factor_.size).size();
  return entries;
}

/// Computes each row in chunks of columns. R's rows are stored with zeros between them, so a chunk may overhang a row
/// on either side.
void BandedProduct::multiply(Range rows, SparseRows& out) {
  const Index width = factor_.bandwidth;
  const Index stride = width + chunk;
  const Range above{std::max<Index>(0, rows.begin - width), rows.end};
  if (std::ssize(padded_) < chunk + above.size() * stride) padded_.resize(chunk + above.size() * stride, 0.0);
  factor_.fill(above, padded_.data() + chunk, stride);

  const Index entries = count(rows);
  out.starts.resize(rows.size() + 1);
  out.resize_entries(entries + chunk);
  support::run_vectorised([=, size = factor_.size, factor = padded_.data() + chunk, starts = out.starts.data(),
                           columns = out.columns.data(), values = out.values.data()] {
    Index start = starts[0] = 0;
    for (Index i = rows.begin; i < rows.end; ++i) {
      const Range band = band_of(i, width, size);
      for (Index j = band.begin; j < band.end; j += chunk) {
        double sums[chunk] = {};
        const Index last = std::min(i, j + chunk - 1);
        for (Index k = std::max(band.begin, j - width); k <= last; ++k) {
          const double* row = factor + (k - above.begin) * stride;
          const double weight = row[i - k];
#pragma omp simd
          for (Index lane = 0; lane < chunk; ++lane) sums[lane] += weight * row[j - k + lane];
        }
#pragma omp simd
        for (Index lane = 0; lane < chunk; ++lane) {
          values[start + j - band.begin + lane] = sums[lane];
          columns[start + j - band.begin + lane] = j + lane;
        }
      }
      starts[i - rows.begin + 1] = start += band.size();
    }
  });
  out.resize_entries(entries);
}

void BandedProduct::fill(Range rows, SparseRows& out) {
  if (suits_narrow_product(factor_, rows)) return multiply_narrow_band(factor_, rows, out);
  multiply(rows, out);
}

}  // namespace qpforge::detail::families
