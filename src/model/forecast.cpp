#include "model/forecast.hpp"

#include "model/planted.hpp"
#include "parallel/partition.hpp"

namespace qpforge::detail::model {
namespace {

/// From rows spread over each stretch. Rows too long to sample are taken at their longest.
double sparse_entries(const Constraints& constraints, Index n) {
  const double longest = constraints.sparse().bounds().longest_row;
  double entries = 0;
  for (const Range rows : constraints.stretches()) {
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

double vector_entries(const Planted& planted) {
  const std::optional<Status> status = planted.recipe.status;
  const int of_answer = !status ? 1 + static_cast<int>(planted.has_bounds()) : status == Status::unbounded ? 2 : 0;
  const int a_variable =
      1 + of_answer + static_cast<int>(planted.has_eigenvalues()) + 2 * static_cast<int>(planted.has_bounds());
  const int a_row = status == Status::unbounded ? 1 : 2;
  return a_variable * static_cast<double>(*planted.recipe.n) + a_row * static_cast<double>(*planted.recipe.m);
}

/// The caller's copy, the model's, and one in another order.
double user_vector_bytes(const Recipe& recipe) {
  double entries = 0;
  for (const auto* vector : {&recipe.x, &recipe.lambda, &recipe.eigenvalues})
    entries += *vector ? static_cast<double>((*vector)->size()) : 0;
  return 32 * entries;
}

}  // namespace

Forecast forecast(const Recipe& recipe) {
  const Planted planted(recipe);
  const Constraints& constraints = planted.constraints;
  const Index n = *planted.recipe.n;
  const CurvatureSize curvature = curvature_size(planted.recipe);
  const double row_block_bytes =
      80 * static_cast<double>(constraints.block()) * constraints.sparse().bounds().longest_row;
  const double nnz_a =
      sparse_entries(constraints, n) + static_cast<double>(constraints.dense().rows().size()) * static_cast<double>(n);
  return {.n = n,
          .m = *planted.recipe.m,
          .nnz_q = curvature.entries,
          .nnz_a = nnz_a,
          .vector_entries = vector_entries(planted),
          .memory_bytes = 4e6 + curvature.memory_bytes + row_block_bytes + user_vector_bytes(recipe),
          .work = curvature.work + 2 * nnz_a + vector_entries(planted)};
}

}  // namespace qpforge::detail::model
