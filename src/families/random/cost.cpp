#include <algorithm>
#include <cmath>

#include "families/random/construction.hpp"
#include "parallel/partition.hpp"

namespace qpforge::detail::families {
namespace {

/// Estimates the entries of A's sparse rows from a sample of each kind of row. Rows that are too long to sample count
/// with their greatest possible length.
double sparse_entries(const Constraints& constraints, Index n) {
  double entries = 0;
  for (const auto& [rows, longest] : constraints.kinds()) {
    const auto size = static_cast<double>(rows.size());
    const auto samples = static_cast<Index>(std::min({size, 4096.0, 2e6 / std::max(longest, 1.0)}));
    support::IdList ids;
    for (Index k = 0; k < samples; ++k) {
      // The samples are not evenly spaced, since even steps could coincide with a pattern in the rows.
      const Range part = parallel::share_of(rows, k, samples);
      ids.push_back(part.begin + random::Stream(0, random::Purpose::pattern).below(k, part.size()));
    }
    entries += size * (samples > 0 ? static_cast<double>(constraints.sparse().count(ids)) / static_cast<double>(samples)
                                   : std::min(longest, static_cast<double>(n)));
  }
  return entries;
}

double batch_entries(const Constraints& constraints) {
  double entries = constraints.sparse().bounds().longest_row;
  for (const RowGroup& group : constraints.segments())
    entries = std::max(entries, static_cast<double>(std::min(group.batch(), group.rows.size())) * group.longest_row);
  return entries;
}

/// A length that some row of A is sure to reach. A sum of rows stores the pivot of each term, and the random entries of
/// at least one.
Index guaranteed_row_length(const RandomOptions& options) {
  if (options.rows.dense > 0) return options.n;
  if (options.rows.independent() == 0) return 0;
  return (options.status == Status::infeasible ? options.cause_size : 1) + options.row_nnz;
}

/// A length that some column of A is sure to reach. Every sparse row that is not empty holds a pivot and `row_nnz`
/// random entries, and some column has at least the mean number of those.
double guaranteed_column_length(const RandomOptions& options) {
  const RowPlan& plan = options.rows;
  const auto filled = static_cast<double>(plan.independent() > 0 ? options.m - plan.empty - plan.dense : 0);
  const auto mean = [filled](Index per_row, Index columns) {
    return std::floor(filled * static_cast<double>(per_row) / static_cast<double>(std::max<Index>(columns, 1)));
  };
  return std::max(mean(1, plan.independent()), mean(options.row_nnz, plan.free_columns)) +
         static_cast<double>(plan.dense);
}

}  // namespace

Cost cost_of(const Construction& parts) {
  const RandomOptions& options = parts.options;
  const Constraints& constraints = parts.constraints;
  const HessianSize hessian = hessian_size(options);
  const double row_batch_bytes = 80 * batch_entries(constraints);
  // A user's vector is held in the caller's copy, in ours, and once more in another order.
  const double user_vector_bytes =
      32 * static_cast<double>(options.x.size() + options.lambda.size() + options.eigenvalues.size());
  const double nnz_a =
      sparse_entries(constraints, options.n) + static_cast<double>(options.rows.dense) * static_cast<double>(options.n);
  return {.nnz_q = hessian.entries,
          .nnz_a = nnz_a,
          .memory_bytes = hessian.memory_bytes + row_batch_bytes + user_vector_bytes,
          .work = hessian.work + (options.rows.dependent + options.rows.dependent_equalities > 0 ? 6 : 2) * nnz_a,
          .longest_row = static_cast<double>(guaranteed_row_length(options)),
          .longest_column = guaranteed_column_length(options),
          .treewidth = expected_treewidth(options)};
}

}  // namespace qpforge::detail::families
