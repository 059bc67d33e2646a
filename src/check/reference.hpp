#pragma once

#include "check/criterion.hpp"
#include "verify/kkt.hpp"

// What can be found out about a problem that came with no answer. The root does the work, on a problem of bounded size,
// and every function is collective.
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
  double size = 0;    ///< The magnitudes of the terms of the value.
  double error = 0;   ///< The true value may be this far away.
  double leeway = 0;  ///< What the instance itself declares unsure of the value. No solver is blamed for that.
};

/// Our own solver keeps dense factors, and takes seconds at this many variables.
inline constexpr Index most_variables_to_solve = 2000;

/// Asks our own solver, by proximal steps from `start` if Q is singular.
Reference solve_for_reference(verify::Scan& scan, const verify::VectorReader& start, Index most_variables);

/// Asks our own solver for any feasible point, or past its reach the sparse fit. The kind is never `optimum`.
Reference::Kind solve_for_a_point(verify::Scan& scan);

struct FittedMultipliers {
  verify::VectorReader lambda;  ///< Empty if the problem is too large.
  Reference descent;            ///< One step along what the multipliers leave of the gradient.
};

FittedMultipliers fit_on_the_root(verify::Scan& scan, const verify::VectorReader& x);

}  // namespace qpforge::detail::check
