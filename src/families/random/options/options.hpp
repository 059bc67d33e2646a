#pragma once

#include <optional>
#include <span>

#include "families/active_set.hpp"
#include "families/random/options/row_plan.hpp"

namespace qpforge::detail::families {

/// The options of the family `random`, resolved: amounts are counts, and a control that is off is 0 or false.
struct RandomOptions {
  /// The recipe must be resolved, and must outlive this object.
  explicit RandomOptions(const Recipe& recipe);

  Index n;
  Index m;
  std::uint64_t seed;
  std::optional<Index> window;  ///< Empty if there is no window.
  bool no_exact;

  // Q
  Method method;
  double eig_min;
  double eig_max;
  Spectrum spectrum;
  std::span<const double> eigenvalues;  ///< The eigenvalues that the user gave, or empty.
  Index rotations;
  std::optional<Angle> angle;  ///< Empty for the paper's angle, with cos θ = 0.8 and sin θ = 0.6.
  Pairing pairing;
  Index bandwidth;
  double sigma;
  double alpha;
  Index zero_eigenvalues;  ///< Includes the linear variables, and the zeros among a user's eigenvalues.
  Index linear_variables;
  bool stores_eigenvalues;  ///< False for inverse Cholesky, and where scaling the columns changes the eigenvalues.
  bool least_squares;

  // A
  RowPlan rows;
  Index row_nnz;
  Index near_parallel;
  double near_parallel_angle;
  bool real_coefficients;
  bool shuffle;
  bool single_point;

  // The answer
  std::span<const double> x;       ///< The x that the user gave, or empty.
  std::span<const double> lambda;  ///< The λ that the user gave, or empty.
  bool real_optimum;
  BoundKind bound_kind;
  Activity bound_counts;   ///< The bounded variables by their activity, without the fixed ones.
  double x_unit;           ///< x is drawn with entries of size about 1, and then multiplied by this power of two.
  double multiplier_unit;  ///< The power of two that scales the multipliers, or 0 if all of them are 0.
  double active;
  double weakly_active;
  double slack;
  double multiplier_decades;
  double slack_decades;
  bool stores_bounds;  ///< True even if the only bounds are those that --infinity writes.
  double one_sided;
  Index fixed_variables;
  Index two_sided_rows;
  Index free_rows;
  AnswerScales answer_scales() const {
    return {real_optimum, multiplier_decades, slack, slack_decades, multiplier_unit};
  }
  /// The distance from x, or from Ax, to the farther of two sides.
  double far_slack() const { return slack > 0 ? slack : x_unit; }
  /// Whether the file has b_lower. The row of a simplex needs it: that row is dense and so comes last, where only equal
  /// sides can make it an equality.
  bool stores_lower_sides() const { return two_sided_rows > 0 || rows.simplex > 0; }

  // No optimum
  Status status;
  double margin;
  Index cause_size;
  /// The number of variables on the ray of an unbounded instance. They are the first variables.
  Index ray_variables() const { return status == Status::unbounded ? cause_size : 0; }

  Drift drift;
};

}  // namespace qpforge::detail::families
