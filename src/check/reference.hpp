#pragma once

#include "check/criterion.hpp"
#include "verify/kkt.hpp"

// Computes reference values for a problem that came with no answer. The root does the work, on a problem of bounded
// size, and every function is collective.
namespace qpforge::detail::check {

/// The optimal value of a problem, without its constant, or what is known in its place.
struct Reference {
  enum class Kind {
    unknown,
    infeasible,
    upper_bound,  ///< The value of a feasible point.
    optimum
  };

  Kind kind = Kind::unknown;
  verify::Total twice_value{};
  double size = 0;   ///< The sum of the magnitudes of the value's terms.
  double error = 0;  ///< A bound on the error of the value.
  /// The error bound that the instance itself claims for the value. No solver is blamed for an error within it.
  double uncertainty = 0;
};

/// The largest n for which the reference solver is used. It keeps dense factors, and takes seconds at this size.
inline constexpr Index most_variables_to_solve = 2000;

/// Runs the reference solver, by proximal steps from `start` if Q is singular. The kind is `unknown` if the problem is
/// too large.
Reference solve_for_reference(verify::Scan& scan, const verify::VectorReader& start, Index most_variables);

/// Looks for any feasible point with the reference solver, or with shortest_feasible_point() if the problem is too
/// large for that. The result is `upper_bound` if one was found, and never `optimum`.
Reference::Kind solve_for_a_point(verify::Scan& scan);

struct FittedMultipliers {
  verify::VectorReader lambda;  ///< The fitted multipliers. The reader is empty if the problem is too large.
  Reference descent;            ///< The objective at MultiplierFit::better_x, as an upper bound.
};

/// Runs fit_multipliers() on the root, and gives all ranks the result.
FittedMultipliers fit_on_root(verify::Scan& scan, const verify::VectorReader& x);

}  // namespace qpforge::detail::check
