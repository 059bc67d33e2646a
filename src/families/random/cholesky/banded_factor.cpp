#include "families/random/cholesky/banded_factor.hpp"

#include "random/normal.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::families {
namespace {

/// Turns standard normal numbers into entries of R.
class FactorEntries {
 public:
  explicit FactorEntries(const BandedFactor& factor)
      : scale_(factor.sigma),
        shift_(factor.alpha * factor.sigma),
        rounder_(0x1.8p52 * factor.grid.value_or(0)),
        least_(factor.grid.value_or(factor.sigma)) {}

  double off_diagonal(float normal) const { return scale_ * normal + rounder_ - rounder_; }
  /// A diagonal entry is never 0, so that the rank of R is the number of its nonzero rows.
  double diagonal(float normal) const {
    const double entry = scale_ * normal + shift_ + rounder_ - rounder_;
    return entry == 0 ? least_ : entry;
  }

 private:
  double scale_;
  double shift_;
  double rounder_;  ///< Adding this number and subtracting it again rounds to the grid.
  double least_;
};

Index normal_pairs_per_row(const BandedFactor& factor) { return factor.bandwidth / 2 + 1; }

void clear_zero_rows(const BandedFactor& factor, Range rows, double* out, Index row_stride, Index entry_stride) {
  if (factor.zero_rows == 0) return;
  rows.end = std::min(rows.end, factor.size);
  const support::IdList ranks =
      random::Permutation(factor.size, random::Stream(factor.seed, random::Purpose::zero_rows))
          .forward(support::ids_of(rows));
  for (Index k = 0; k < rows.size(); ++k) {
    for (Index d = 0; ranks[k] < factor.zero_rows && d <= factor.bandwidth; ++d)
      out[k * row_stride + d * entry_stride] = 0;
  }
}

}  // namespace

void BandedFactor::fill(Range rows, double* out, Index stride) const {
  const Index pairs = normal_pairs_per_row(*this);
  const Index group = std::max<Index>(1, 1024 / pairs);
  support::Buffer<float> normals(2 * group * pairs + copy_width, 0.0F);
  for (Index first = rows.begin; first < rows.end; first += group) {
    const Index count = std::min(group, rows.end - first);
    support::for_each_lane(count * pairs,
                           [stream = random::Stream(seed, random::Purpose::factor),
                            start = static_cast<std::uint64_t>(first) * pairs, drawn = normals.data()](Index k) {
                             const random::NormalPair pair = random::normal_pair(stream.bits(start + k));
                             drawn[2 * k] = pair.one;
                             drawn[2 * k + 1] = pair.other;
                           });
    support::run_vectorised([=, width = bandwidth, entries = FactorEntries(*this), drawn = normals.data(),
                             start = out + (first - rows.begin) * stride] {
      for (Index k = 0; k < count; ++k) {
        const float* from = drawn + 2 * k * pairs;
        double* row = start + k * stride;
        for (Index begin = 0; begin <= width; begin += copy_width) {
#pragma omp simd
          for (Index d = begin; d < begin + copy_width; ++d) {
            const double entry = entries.off_diagonal(from[d]);
            row[d] = d <= width ? entry : 0.0;
          }
        }
        row[0] = entries.diagonal(from[0]);
      }
    });
  }
  clear_zero_rows(*this, rows, out, stride, 1);
}

void BandedFactor::fill_diagonals(Index first, double* out, Index stride) const {
  support::run_vectorised([=, pairs = normal_pairs_per_row(*this),
                           stream = random::Stream(seed, random::Purpose::factor), entries = FactorEntries(*this)] {
    for (Index pair = 0; pair < pairs; ++pair) {
      alignas(64) std::uint64_t words[tile];
      alignas(64) float one[tile], other[tile];
      std::uint64_t index = static_cast<std::uint64_t>(first) * pairs + pair;
      for (Index t = 0; t < tile; ++t, index += pairs) words[t] = index;
      stream.turn_into_bits(words);
#pragma omp simd
      for (Index t = 0; t < tile; ++t) {
        const random::NormalPair normals = random::normal_pair(words[t]);
        one[t] = normals.one;
        other[t] = normals.other;
      }
      double* even = out + 2 * pair * stride;
      for (Index t = 0; t < tile; ++t) even[t] = pair == 0 ? entries.diagonal(one[t]) : entries.off_diagonal(one[t]);
      for (Index t = 0; t < tile; ++t) even[stride + t] = entries.off_diagonal(other[t]);
    }
  });
  clear_zero_rows(*this, {first, first + tile}, out, 1, stride);
}

}  // namespace qpforge::detail::families
