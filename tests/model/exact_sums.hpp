#pragma once

#include <algorithm>
#include <vector>

#include "families/magnitude.hpp"
#include "qpforge/problem.hpp"

namespace qpforge::detail {

/// The terms of a sum that adds up to 0 or to a double.
struct SumOfTerms {
  void add(double a, double b = 1) {
    if (a != 0 && b != 0) terms = terms + families::Magnitude::of(a) * families::Magnitude::of(b);
  }
  /// Every partial sum is a multiple of the quantum, so a double holds it if it is at most 2^53 quanta.
  bool is_exact_in_any_order() const { return terms.largest <= 0x1p53 * terms.quantum; }

  families::Magnitude terms;
};

/// Judges exactness from the stored numbers, and not from the bounds that a family declares.
inline bool sums_are_exact_in_any_order(const Instance& instance) {
  const Problem& problem = instance.problem;
  const Solution& answer = *instance.solution;
  const bool is_optimal = answer.claims.status == Status::optimal;
  const Index n = problem.p.size();
  std::vector<SumOfTerms> sums(n + problem.b.size());
  for (Index j = 0; j < n; ++j) {
    if (answer.z.size() > 0) sums[j].add(answer.z[j]);
    for (SparseMatrix::InnerIterator entry(problem.Q, j); is_optimal && entry; ++entry)
      sums[j].add(entry.value(), answer.x[entry.col()]);
  }
  for (Index i = 0; i < problem.b.size(); ++i) {
    for (SparseMatrix::InnerIterator entry(problem.A, i); entry; ++entry) {
      sums[entry.col()].add(entry.value(), is_optimal ? answer.lambda[i] : answer.ray[i]);
      if (is_optimal) sums[n + i].add(entry.value(), answer.x[entry.col()]);
    }
  }
  return std::ranges::all_of(sums, &SumOfTerms::is_exact_in_any_order);
}

}  // namespace qpforge::detail
