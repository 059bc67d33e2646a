#include "check/feasible_set.hpp"

#include "solve/validation.hpp"
#include "solve/verdict.hpp"
#include "store/loading.hpp"
#include "verify/on_the_root.hpp"

namespace qpforge::detail::check {
namespace {

bool is_affordable(const store::Source& source) {
  const Index steps = store::row_count(source, store::matrix_a) + store::entry_count(source, store::matrix_a);
  return source.description().n <= 2000 && steps <= 1'000'000;
}

FeasibleSet solve_for_the_shortest_point(const store::Source& source) {
  Problem problem;
  store::load_problem(source, problem);
  if (solve::crossed_sides(problem)) return FeasibleSet::empty;
  problem.Q.setIdentity();
  problem.p.setZero();
  try {
    const bool solved = solve::solve_or_refuse(problem).solution.claims.status == Status::optimal;
    return solved ? FeasibleSet::has_a_point : FeasibleSet::empty;
  } catch (const CheckFailed&) {
    return FeasibleSet::unknown;
  }
}

}  // namespace

FeasibleSet examine_feasible_set(verify::Scan& scan) {
  if (scan.description().m == 0 && !scan.description().has(store::Dataset::lb)) return FeasibleSet::has_a_point;
  if (!is_affordable(scan.source())) return FeasibleSet::unknown;
  return verify::decide_on_the_root(scan, [&] { return solve_for_the_shortest_point(scan.source()); });
}

}  // namespace qpforge::detail::check
