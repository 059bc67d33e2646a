#include "support/sparse_rows.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>
#include <tuple>

namespace qpforge::detail::support {
namespace {

/// Sorts a short row by sending each entry to the place given by how many columns are below its own, which leaves no
/// branches to mispredict. It reads `Width` entries, and ignores those past the row.
template <Index Width>
void sort_by_counting(Index* columns, double* values, Index length) {
  std::array<Index, Width> keys;
  std::array<Index, Width> places{};
  std::array<double, Width> unsorted;
#pragma omp simd
  for (Index k = 0; k < Width; ++k) {
    keys[k] = columns[k] * Width + k;
    unsorted[k] = values[k];
  }
  for (Index other = 0; other < length; ++other) {
    const Index key = keys[other];
#pragma omp simd
    for (Index k = 0; k < Width; ++k) places[k] += keys[k] > key ? 1 : 0;
  }
  for (Index k = 0; k < length; ++k) {
    columns[places[k]] = static_cast<Index>(static_cast<std::size_t>(keys[k]) / Width);
    values[places[k]] = unsorted[k];
  }
}

/// A dot product in four running sums, which hide the latency of addition. Their order is fixed, and so is every bit of
/// the result.
template <class Factor>
double dot(const double* values, Range entries, Factor factor) {
  Four part{};
  Index k = entries.begin;
  for (; k + 4 <= entries.end; k += 4) {
    part += *reinterpret_cast<const Four*>(values + k) * Four{factor(k), factor(k + 1), factor(k + 2), factor(k + 3)};
  }
  double sum = (part[0] + part[2]) + (part[1] + part[3]);
  // The remainder is written out, or the compiler would prepare for a long loop.
  if (k < entries.end) sum += values[k] * factor(k);
  if (k + 1 < entries.end) sum += values[k + 1] * factor(k + 1);
  if (k + 2 < entries.end) sum += values[k + 2] * factor(k + 2);
  return sum;
}

/// Finds a lower and an upper range that hold all column indices, and together are hardly longer than the matrix has
/// entries. They exist for a stencil, and for rows in two blocks of variables. The upper range may be empty.
std::optional<std::array<Range, 2>> find_column_bands(const SparseRows& matrix) {
  if (matrix.entries() == 0) return std::nullopt;
  const Index* columns = matrix.columns.data();
  // Not every row need reach the upper band, so several of the last are searched.
  const Index high = *std::max_element(columns + std::max<Index>(0, matrix.entries() - 32), columns + matrix.entries());
  const Index middle = std::midpoint(columns[0], high);
  Range lower{columns[0], columns[0] + 1};
  Range upper{high, high + 1};
  const auto extend = [](Range& band, Index first, Index last) {
    band = {std::min(band.begin, first), std::max(band.end, last + 1)};
  };
  for (Index k = 0; k < matrix.rows(); ++k) {
    const Range row = matrix.row(k);
    Index split = row.end;
    if (!row.empty() && columns[row.begin] > middle) split = row.begin;
    while (split > row.begin && columns[split - 1] > middle) --split;
    if (split > row.begin) extend(lower, columns[row.begin], columns[split - 1]);
    if (split < row.end) extend(upper, columns[split], columns[row.end - 1]);
    if (lower.size() + upper.size() > matrix.entries() + 16) return std::nullopt;
  }
  if (upper.begin > lower.end) return {{lower, upper}};
  extend(lower, upper.begin, upper.end - 1);
  return {{lower, {lower.end, lower.end}}};
}

/// Whether all rows have one length, and the last looks like the first shifted along a diagonal: each column index is
/// the same, or has grown by as much as the row index.
bool lies_on_diagonals(const SparseRows& matrix) {
  const Index rows = matrix.rows();
  if (rows < 16 || matrix.entries() != rows * matrix.starts[1]) return false;
  const Index length = matrix.starts[1];
  for (Index e = 0; e < length; ++e) {
    const Index moved = matrix.columns[(rows - 1) * length + e] - matrix.columns[e];
    if (moved != 0 && moved != rows - 1) return false;
  }
  for (Index k = 2; k < rows; ++k) {
    if (matrix.starts[k] != k * length) return false;
  }
  return true;
}

/// Returns the vector's entry for each entry of a matrix that lies_on_diagonals(). The vector is evaluated one diagonal
/// at a time, since most vectors are far quicker to compute at consecutive indices.
Numbers factors_by_diagonal(const SparseRows& matrix, const std::function<Numbers(Ids)>& vector) {
  const Index rows = matrix.rows();
  const Index length = matrix.starts[1];
  Numbers factors(matrix.entries());
  IdList columns(rows);
  for (Index e = 0; e < length; ++e) {
    for (Index k = 0; k < rows; ++k) columns[k] = matrix.columns[k * length + e];
    const bool is_one_column = all_within(columns, {columns[0], columns[0] + 1});
    const Numbers found = vector(Ids(columns).first(is_one_column ? 1 : rows));
    for (Index k = 0; k < rows; ++k) factors[k * length + e] = found[is_one_column ? 0 : k];
  }
  return factors;
}

}  // namespace

const double* SparseRows::find(Index k, Index column) const {
  const auto end = columns.begin() + starts[k + 1];
  const auto found = std::lower_bound(columns.begin() + starts[k], end, column);
  return found != end && *found == column ? &values[found - columns.begin()] : nullptr;
}

double SparseRows::at(Index k, Index column) const {
  const double* entry = find(k, column);
  return entry != nullptr ? *entry : 0;
}

void SparseRows::drop_zeros() {
  Index kept = 0;
  Index k = 0;
  for (Index& end : starts) {
    for (; k < end; ++k) {
      columns[kept] = columns[k];
      values[kept] = values[k];
      kept += values[k] != 0 ? 1 : 0;
    }
    end = kept;
  }
  resize_entries(kept);
}

void SparseRows::sort_each_row() {
  constexpr Index longest_counted = sort_padding;
  resize_entries(entries());
  columns.resize(entries() + longest_counted, 0);
  values.resize(entries() + longest_counted, 0.0);
  run_vectorised([count = rows(), start = starts.data(), column = columns.data(), value = values.data()] {
    for (Index k = 0; k < count; ++k) {
      const Index first = start[k];
      const Index length = start[k + 1] - first;
      if (length <= 8) {
        sort_by_counting<8>(column + first, value + first, length);
      } else if (length <= 16) {
        sort_by_counting<16>(column + first, value + first, length);
      } else if (length <= 24) {
        sort_by_counting<24>(column + first, value + first, length);
      } else if (length <= longest_counted) {
        sort_by_counting<longest_counted>(column + first, value + first, length);
      }
    }
  });
  resize_entries(entries());
  std::vector<std::pair<Index, double>> long_row;
  for (Index k = 0; k < rows(); ++k) {
    const Index length = row(k).size();
    if (length <= longest_counted) continue;
    Index* row_columns = columns.data() + starts[k];
    double* row_values = values.data() + starts[k];
    if (std::is_sorted(row_columns, row_columns + length)) continue;
    long_row.resize(length);
    for (Index e = 0; e < length; ++e) long_row[e] = {row_columns[e], row_values[e]};
    std::ranges::stable_sort(long_row, {}, &std::pair<Index, double>::first);
    for (Index e = 0; e < length; ++e) std::tie(row_columns[e], row_values[e]) = long_row[e];
  }
}

Numbers SparseRows::times(const std::function<Numbers(Ids)>& vector) const {
  Numbers sums(rows());
  const auto multiply = [&](Range part, auto product) {
    run_vectorised([part, product, start = starts.data(), out = sums.data()] {
      for (Index k = part.begin; k < part.end; ++k) out[k] = product({start[k], start[k + 1]});
    });
  };
  const double* value = values.data();
  if (const auto bands = find_column_bands(*this)) {
    const Range lower = bands->front();
    const Range upper = bands->back();
    Numbers factors = vector(ids_of(lower));
    if (!upper.empty()) {
      const Numbers more = vector(ids_of(upper));
      factors.insert(factors.end(), more.begin(), more.end());
    }
    const auto multiply_at = [&](auto place) {
      multiply({0, rows()}, [value, place, factor = factors.data(), column = columns.data()](Range row) {
        if (row.size() >= 4 && column[row.end - 1] - column[row.begin] < row.size())  // The row has no gaps.
          return dot(value, row,
                     [=, shift = place(column[row.begin]) - row.begin](Index e) { return factor[e + shift]; });
        return dot(value, row, [=](Index e) { return factor[place(column[e])]; });
      });
    };
    if (upper.empty()) {
      multiply_at([lower](Index j) { return j - lower.begin; });
    } else {
      multiply_at(
          [lower, gap = upper.begin - lower.end](Index j) { return j - lower.begin - (j < lower.end ? 0 : gap); });
    }
    return sums;
  }
  const auto multiply_by = [&](Range part, const Numbers& factors) {
    multiply(part, [value, factor = factors.data(), begin = starts[part.begin]](Range row) {
      return dot(value, row, [=](Index e) { return factor[e - begin]; });
    });
  };
  if (lies_on_diagonals(*this)) {
    multiply_by({0, rows()}, factors_by_diagonal(*this, vector));
    return sums;
  }
  // Any other matrix is multiplied in parts that stay in the L1 cache.
  const Index step = std::max<Index>(1, 1024 * rows() / std::max<Index>(1, entries()));
  for (Index first = 0; first < rows(); first += step) {
    const Range part{first, std::min(first + step, rows())};
    multiply_by(part, vector(Ids(columns.data() + starts[part.begin], columns.data() + starts[part.end])));
  }
  return sums;
}

}  // namespace qpforge::detail::support
