#include "store/lengths.hpp"

#include <fmt/format.h>

#include <cmath>

#include "qpforge/errors.hpp"
#include "support/units.hpp"

namespace qpforge::detail::store {

void check_lengths(const Description& description) {
  using enum Dataset;
  for (const Dataset dataset : {q_data, q_indices, q_indptr, a_data, a_indices, a_indptr, p, b}) {
    if (!description.has(dataset)) throw InputError(fmt::format("the dataset {} is missing", path_of(dataset)));
  }
  if (description.n == 0) throw InputError("/p is empty, so the problem has no variables");
  const auto expect = [&](Dataset dataset, Dataset model, Index extra = 0) {
    const Index expected = description.lengths[model].value_or(0) + extra;
    const Index length = description.lengths[dataset].value_or(expected);
    if (length == expected) return;
    throw InputError(fmt::format("{} has {} entries, but the length of {} calls for {}", path_of(dataset),
                                 support::format_count(length), path_of(model), support::format_count(expected)));
  };
  expect(q_indptr, p, 1);
  expect(a_indptr, b, 1);
  expect(q_indices, q_data);
  expect(a_indices, a_data);
  for (const Dataset dataset : {lb, ub, eigenvalues, x, z}) expect(dataset, p);
  for (const Dataset dataset : {b_lower, lambda}) expect(dataset, b);
  if (description.claims && description.claims->status != Status::optimal) {
    expect(ray, description.claims->status == Status::infeasible ? b : p);
  }
  if (!std::isfinite(description.objective_constant))
    throw InputError(fmt::format("objective_constant is {}, but must be finite", description.objective_constant));
  if (description.equalities < 0 || description.equalities > description.m) {
    throw InputError(fmt::format("equalities is {0}, but A has {1} rows; it counts the leading ones, from 0 to {1}",
                                 description.equalities, description.m));
  }
}

}  // namespace qpforge::detail::store
