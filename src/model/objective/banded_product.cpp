#include "model/objective/banded_product.hpp"

#include "random/normal.hpp"

namespace qpforge {
namespace {

Range band_of(Index row, Index bandwidth, Index size) {
  return {std::max<Index>(0, row - bandwidth), std::min(size, row + bandwidth + 1)};
}

}  // namespace

void BandedFactor::fill(Range rows, double* out, Index stride) const {
  const Index pairs = bandwidth / 2 + 1;
  const Index group = std::max<Index>(1, 1024 / pairs);
  Buffer<float> normals(2 * group * pairs + copy_width, 0.0F);
  for (Index first = rows.begin; first < rows.end; first += group) {
    const Index count = std::min(group, rows.end - first);
    for_each_lane(count * pairs, [stream = Stream(seed, Purpose::factor),
                                  start = static_cast<std::uint64_t>(first) * pairs, drawn = normals.data()](Index k) {
      const NormalPair pair = normal_pair(stream.bits(start + k));
      drawn[2 * k] = pair.one;
      drawn[2 * k + 1] = pair.other;
    });
    // Adding and taking away `rounder` rounds to the grid.
    vectorised([=, width = bandwidth, scale = sigma, shift = alpha * sigma, rounder = 0x1.8p52 * grid.value_or(0),
                least = grid.value_or(sigma), drawn = normals.data(), start = out + (first - rows.begin) * stride] {
      for (Index k = 0; k < count; ++k) {
        const float* from = drawn + 2 * k * pairs;
        double* row = start + k * stride;
        for (Index begin = 0; begin <= width; begin += copy_width) {
#pragma omp simd
          for (Index d = begin; d < begin + copy_width; ++d) {
            const double entry = scale * from[d] + rounder - rounder;
            row[d] = d <= width ? entry : 0.0;
          }
        }
        const double diagonal = scale * from[0] + shift + rounder - rounder;
        row[0] = diagonal == 0 ? least : diagonal;  // The rank of R is then the number of its nonzero rows.
      }
    });
  }
  if (zero_rows == 0) return;
  const IdList turns = Permutation(size, Stream(seed, Purpose::zero_rows)).forward(ids_of(rows));
  for (Index k = 0; k < rows.size(); ++k) {
    if (turns[k] < zero_rows) std::fill_n(out + k * stride, bandwidth + 1, 0.0);
  }
}

Index BandedProduct::count(Range rows) {
  const Index width = factor_.bandwidth;
  if (rows.begin >= width && rows.end + width <= factor_.size) return rows.size() * (2 * width + 1);
  Index entries = 0;
  for (Index i = rows.begin; i < rows.end; ++i) entries += band_of(i, width, factor_.size).size();
  return entries;
}

/// Computes a row in chunks of columns. Zeros between R's rows let a chunk overhang them on either side.
template <Index Chunk>
void BandedProduct::multiply(Range rows, SparseRows& out) {
  const Index width = factor_.bandwidth;
  const Index stride = width + Chunk;
  const Range above{std::max<Index>(0, rows.begin - width), rows.end};
  if (std::ssize(padded_) < Chunk + above.size() * stride) padded_.resize(Chunk + above.size() * stride, 0.0);
  factor_.fill(above, padded_.data() + Chunk, stride);

  const Index entries = count(rows);
  out.starts.resize(rows.size() + 1);
  out.resize_entries(entries + Chunk);
  vectorised([=, size = factor_.size, factor = padded_.data() + Chunk, starts = out.starts.data(),
              columns = out.columns.data(), values = out.values.data()] {
    Index start = starts[0] = 0;
    for (Index i = rows.begin; i < rows.end; ++i) {
      const Range band = band_of(i, width, size);
      for (Index j = band.begin; j < band.end; j += Chunk) {
        double sums[Chunk] = {};
        const Index last = std::min(i, j + Chunk - 1);
        for (Index k = std::max(band.begin, j - width); k <= last; ++k) {
          const double* row = factor + (k - above.begin) * stride;
          const double weight = row[i - k];
#pragma omp simd
          for (Index lane = 0; lane < Chunk; ++lane) sums[lane] += weight * row[j - k + lane];
        }
#pragma omp simd
        for (Index lane = 0; lane < Chunk; ++lane) {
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
  const Index length = 2 * factor_.bandwidth + 1;
  if (length <= 16) return multiply<16>(rows, out);
  if (length <= 24) return multiply<24>(rows, out);
  multiply<wide_chunk>(rows, out);
}

}  // namespace qpforge
