#include "verify/elimination_order.hpp"

#include <Eigen/OrderingMethods>
#include <algorithm>

namespace qpforge::detail::verify {

EliminationOrder::EliminationOrder(Index order, std::vector<Entry> off_diagonal, double most_work)
    : pivots(order), upper(order, order), parents(order, -1), column_lengths(order), roundings(order) {
  std::vector<Entry>& entries = off_diagonal;
  for (Index k = 0; k < order; ++k) entries.emplace_back(k, k, 0);
  upper.setFromTriplets(entries.begin(), entries.end());
  Eigen::AMDOrdering<Index>()(upper, rows);
  for (Index k = 0; k < order; ++k) pivots[rows.indices()[k]] = k;
  for (Entry& entry : entries) {
    const auto [row, column] = std::minmax(pivots[entry.row()], pivots[entry.col()]);
    entry = {row, column, entry.value()};
  }
  upper.setFromTriplets(entries.begin(), entries.end());

  // Row k of the factor is what the elimination tree reaches from the matrix's row k. Its entry in column j comes from
  // an inner product that is no longer than row j.
  constexpr double other_roundings = 4;
  std::vector<Index> visited(order);
  std::vector<double> row_lengths(order, other_roundings);
  for (Index k = 0; k < order && work <= most_work; ++k) {
    visited[k] = k;
    for (Matrix::InnerIterator entry(upper, k); entry; ++entry) {
      for (Index node = entry.row(); visited[node] != k; node = parents[node]) {
        if (parents[node] < 0) parents[node] = k;
        visited[node] = k;
        work += 20 + static_cast<double>(column_lengths[node]++);  // The 20 limits the factor's memory too.
        ++row_lengths[k];
        roundings[k] += row_lengths[node];
        roundings[node] += row_lengths[node];
      }
    }
    roundings[k] += row_lengths[k];
  }
}

}  // namespace qpforge::detail::verify
