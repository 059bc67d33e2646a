#include "solve/panel_matrix.hpp"

#include <algorithm>
#include <array>

#include "solve/dense_kernel.hpp"

namespace qpforge::detail::solve {
namespace {

using Segment = std::array<double, PanelMatrix::height>;

/// Returns, for each row, the sum over the columns of term(entry, column).
template <class Term>
Vector row_sums(const PanelMatrix& matrix, Term term) {
  Vector sums(matrix.panels() * PanelMatrix::height);
  for (Index panel = 0; panel < matrix.panels(); ++panel) {
    run_dense_kernel([term, columns = matrix.size(), entries = matrix.segment(panel, 0),
                      result = sums.data() + panel * PanelMatrix::height] {
      Segment sum{};
      for (Index column = 0; column < columns; ++column) {
#pragma omp simd
        for (Index i = 0; i < PanelMatrix::height; ++i)
          sum[i] += term(entries[column * PanelMatrix::height + i], column);
      }
      std::ranges::copy(sum, result);
    });
  }
  return sums.head(matrix.size());
}

/// The dot product of two segments. The order of the additions is fixed, so that every vector width gives the same
/// result.
double segment_dot(const double* a, const double* b) {
  static_assert(PanelMatrix::height == 32);
  std::array<double, 8> sum;
#pragma omp simd
  for (Index i = 0; i < 8; ++i) {
    sum[i] = (a[i] * b[i] + a[i + 8] * b[i + 8]) + (a[i + 16] * b[i + 16] + a[i + 24] * b[i + 24]);
  }
  return ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
}

}  // namespace

PanelMatrix::PanelMatrix(Index size)
    : size_(size), panels_((size + height - 1) / height), entries_(offset_of(panels_, 0), 0.0) {}

Vector PanelMatrix::column(Index index) const {
  Vector entries(size_);
  for (Index row = 0; row < size_; row += height) {
    std::copy_n(segment(row / height, index), std::min(height, size_ - row), entries.data() + row);
  }
  return entries;
}

Vector PanelMatrix::row_norms() const {
  return row_sums(*this, [](double entry, Index) { return entry * entry; }).cwiseSqrt();
}

Vector PanelMatrix::times(const Vector& y) const {
  return row_sums(*this, [weights = y.data()](double entry, Index column) { return entry * weights[column]; });
}

Vector PanelMatrix::transposed_times(const Vector& v) const {
  Vector product = Vector::Zero(size_);
  for (Index panel = 0; panel < panels_; ++panel) {
    Segment weights{};
    std::copy_n(v.data() + panel * height, std::min(height, size_ - panel * height), weights.begin());
    const auto nonzero = [](double weight) { return weight != 0; };
    const auto nonzeros = std::ranges::count_if(weights, nonzero);
    if (nonzeros == 0) continue;
    const Index first = std::ranges::find_if(weights, nonzero) - weights.begin();
    run_dense_kernel([weights, nonzeros, first, columns = size_, entries = segment(panel, 0), sums = product.data()] {
      if (nonzeros == 1) {
        for (Index k = 0; k < columns; ++k) sums[k] += weights[first] * entries[k * height + first];
      } else {
        for (Index k = 0; k < columns; ++k) sums[k] += segment_dot(weights.data(), entries + k * height);
      }
    });
  }
  return product;
}

void PanelMatrix::rotate(Index from, std::span<const ChainedRotation> chain, Index to) {
  for (Index panel = 0; panel < panels_; ++panel) {
    run_dense_kernel([from, chain, to, entries = segment(panel, 0)] {
      Segment carried;
      std::copy_n(entries + from * height, height, carried.begin());
      for (const ChainedRotation rotation : chain) {
        const double* read = entries + rotation.read * height;
        double* write = entries + rotation.write * height;
#pragma omp simd
        for (Index i = 0; i < height; ++i) {
          const double other = read[i];
          write[i] = rotation.cosine * carried[i] + rotation.sine * other;
          carried[i] = rotation.cosine * other - rotation.sine * carried[i];
        }
      }
      std::ranges::copy(carried, entries + to * height);
    });
  }
}

}  // namespace qpforge::detail::solve
