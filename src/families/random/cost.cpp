#include <algorithm>

#include "families/random/construction.hpp"
#include "parallel/partition.hpp"

namespace qpforge::detail::families {
namespace {

/// From rows spread over each segment. Rows too long to sample are taken at their longest.
double sparse_entries(const Constraints& constraints, Index n) {
  const double longest = constraints.sparse().bounds().longest_row;
  double entries = 0;
  for (const Range rows : constraints.segments()) {
    const auto size = static_cast<double>(rows.size());
    const auto samples = static_cast<Index>(std::min({size, 4096.0, 2e6 / std::max(longest, 1.0)}));
    support::IdList ids;
    for (Index k = 0; k < samples; ++k) {
      // Not at even steps, which could fall in with a pattern.
      const Range part = parallel::share_of(rows, k, samples);
      const Index row = part.begin + random::Stream(0, random::Purpose::pattern).below(k, part.size());
      ids.push_back(constraints.unshuffled({row, row + 1})[0]);
    }
    entries += size * (samples > 0 ? static_cast<double>(constraints.sparse().count(ids)) / static_cast<double>(samples)
                                   : std::min(longest, static_cast<double>(n)));
  }
  return entries;
}

}  // namespace

Cost cost_of(const Construction& parts) {
  const RandomOptions& options = parts.options;
  const Constraints& constraints = parts.constraints;
  const HessianSize hessian = hessian_size(options);
  const double row_batch_bytes =
      80 * static_cast<double>(constraints.batch()) * constraints.sparse().bounds().longest_row;
  // The caller's copy, ours, and one in another order.
  const double user_vector_bytes =
      32 * static_cast<double>(options.x.size() + options.lambda.size() + options.eigenvalues.size());
  const double nnz_a =
      sparse_entries(constraints, options.n) + static_cast<double>(options.rows.dense) * static_cast<double>(options.n);
  return {.nnz_q = hessian.entries,
          .nnz_a = nnz_a,
          .memory_bytes = hessian.memory_bytes + row_batch_bytes + user_vector_bytes,
          .work = hessian.work + (options.rows.dependent + options.rows.dependent_equalities > 0 ? 6 : 2) * nnz_a};
}

}  // namespace qpforge::detail::families
