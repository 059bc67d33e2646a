// Estimates the treewidth of the KKT matrix's graph. Without a window, the graphs of Q and of A are expanders, which no
// small set of vertices cuts in half. The spectral gaps here are those of large random graphs of the same kind, so for
// any one instance the result is only an estimate. docs/hard-instances.md has the argument, and
// tools/python/scripts/least_fill.py bounds the gap of a given file.
#include <algorithm>
#include <cmath>

#include "families/random/construction.hpp"

namespace qpforge::detail::families {
namespace {

/// The least share of a graph's volume that a separator needs to cut it in half. `gap` is the second smallest
/// eigenvalue of the graph's normalised Laplacian.
double separator_share(double gap) { return std::min(1.0 / 3, 8 * gap / (9 * (1 + gap))); }

/// Each of s sweeps acts like a random walk that averages random pairs. The walk through all sweeps and back has the
/// pattern of Q, and its second eigenvalue tends to (s/2)^s / (s - 1)^(s - 1). Two sweeps only make cycles, which are
/// no expanders.
double treewidth_of_q(const RandomOptions& options) {
  const Index core = options.n - options.zero_eigenvalues;
  if (options.method != Method::jacobi || options.pairing != Pairing::sweeps || options.window.value_or(core) < core)
    return 0;
  // The separator's share has reached its cap well before 8 sweeps.
  const double sweeps = std::min(std::floor(sweeps_of(options)), 8.0);
  if (sweeps < 3) return 0;
  const double gap = 1 - std::pow(sweeps / 2, sweeps) / std::pow(sweeps - 1, sweeps - 1);
  return separator_share(gap) * static_cast<double>(core);
}

/// The independent rows and the free columns form a bipartite graph, with r entries in a row and c in a column. The
/// second eigenvalue of its random walk tends to (√(r - 1) + √(c - 1)) / √(rc).
double treewidth_of_a(const RandomOptions& options) {
  const RowPlan& plan = options.rows;
  if (options.row_nnz < 2 || tiles_for(plan.free_columns, options.window) > 1) return 0;
  const auto per_row = static_cast<double>(options.row_nnz);
  const double edges = per_row * static_cast<double>(plan.independent());
  const double mean_per_column = edges / static_cast<double>(plan.free_columns);
  const double per_column = std::floor(mean_per_column);
  if (per_column < 2) return 0;
  const double gap = 1 - (std::sqrt(per_row - 1) + std::sqrt(per_column - 1)) / std::sqrt(per_row * per_column);
  return separator_share(gap) * 2 * edges / std::max(per_row, std::ceil(mean_per_column));
}

}  // namespace

double expected_treewidth(const RandomOptions& options) {
  return std::max(treewidth_of_q(options), treewidth_of_a(options));
}

}  // namespace qpforge::detail::families
