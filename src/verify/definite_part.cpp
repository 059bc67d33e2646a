#include "verify/definite_part.hpp"

#include <numeric>

#include "verify/sums.hpp"

namespace qpforge::detail::verify {

// The factor is computed by rows, each a sparse triangular solve along the elimination tree.
template <class Real>
DefinitePart<Real>::DefinitePart(const EliminationOrder& order, const ListRow& list_row, double margin,
                                 const std::vector<double>& row_roundings)
    : order_(order), starts_(order.pivots.size() + 1), pivots_(order.pivots.size()) {
  constexpr double roundoff = std::is_same_v<Real, double> ? unit_roundoff : 0x1p-113;
  const Index n = std::ssize(pivots_);
  std::inclusive_scan(order.column_lengths.begin(), order.column_lengths.end(), starts_.begin() + 1);
  ends_ = starts_;
  rows_.resize(starts_.back());
  entries_.resize(starts_.back());

  std::vector<Real> row(n);
  std::vector<Index> visited(n, -1);
  std::vector<Index> pattern(n);
  std::vector<Index> path;
  std::vector<std::pair<Index, Real>> found;
  Row terms;
  for (Index k = 0; k < n; ++k) {
    const Index original = order.rows.indices()[k];
    terms.clear();
    list_row(original, terms);
    visited[k] = k;
    Index top = n;
    for (const auto& [column, term] : terms) {
      Index node = order.pivots[column];
      if (node > k) continue;
      row[node] += term;
      for (path.clear(); visited[node] != k; node = order.parents[node]) {
        visited[node] = k;
        path.push_back(node);
      }
      top -= std::ssize(path);
      std::ranges::copy(path, pattern.begin() + top);
    }

    const double rounding = 2 * roundoff * (order.roundings[k] + (row_roundings.empty() ? 0 : row_roundings[original]));
    Real pivot = std::exchange(row[k], 0);
    pivot -= pivot * Real{margin + (margin < 0 ? -rounding : rounding)};
    found.clear();
    for (; top < n; ++top) {
      const Index j = pattern[top];
      const Real value = std::exchange(row[j], 0);
      if (pivots_[j] == 0) continue;
      for (Index e = starts_[j]; e < ends_[j]; ++e) row[rows_[e]] -= entries_[e] * value;
      pivot -= found.emplace_back(j, value / pivots_[j]).second * value;
    }
    if (!(pivot > 0)) continue;
    pivots_[k] = pivot;
    ++size_;
    for (const auto& [j, entry] : found) {
      rows_[ends_[j]] = static_cast<std::int32_t>(k);
      entries_[ends_[j]++] = entry;
    }
  }
}

template <class Real>
void DefinitePart<Real>::solve(std::vector<Real>& vector) const {
  const Index n = std::ssize(pivots_);
  const auto at = [&](Index pivot) -> Real& { return vector[order_.rows.indices()[pivot]]; };
  for (Index j = 0; j < n; ++j) {
    for (Index e = starts_[j]; e < ends_[j]; ++e) at(rows_[e]) -= entries_[e] * at(j);
  }
  for (Index j = n - 1; j >= 0; --j) {
    at(j) = pivots_[j] == 0 ? 0 : at(j) / pivots_[j];
    for (Index e = starts_[j]; e < ends_[j]; ++e) at(j) -= entries_[e] * at(rows_[e]);
  }
}

template class DefinitePart<double>;
template class DefinitePart<Quad>;

}  // namespace qpforge::detail::verify
