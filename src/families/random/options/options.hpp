#pragma once

#include <optional>
#include <span>

#include "families/active_set.hpp"
#include "families/random/options/row_plan.hpp"

namespace qpforge::detail::families {

/// The options of the family `random`, resolved: amounts are counts, and a control that is off is 0 or false.
struct RandomOptions {
  /// From a resolved recipe, which must outlive this.
  explicit RandomOptions(const Recipe& recipe);

  Index n;
  Index m;
  std::uint64_t seed;
  std::optional<Index> window;  ///< Empty if unlimited.
  bool no_exact;

  // Q
  Method method;
  double eig_min;
  double eig_max;
  Spectrum spectrum;
  std::span<const double> eigenvalues;  ///< A user's, or empty.
  Index rotations;
  std::optional<Angle> angle;  ///< Empty for the paper's.
  Pairing pairing;
  Index bandwidth;
  double sigma;
  double alpha;
  Index zero_eigenvalues;  ///< Linear variables, and zeros among a user's eigenvalues, count.
  Index linear_variables;
  bool stores_eigenvalues;  ///< Scaling the columns would change them.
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
  std::span<const double> x;       ///< A user's, or empty.
  std::span<const double> lambda;  ///< Likewise.
  bool real_optimum;
  BoundKind bound_kind;
  Activity bound_counts;   ///< Without the fixed variables.
  double x_unit;           ///< x is drawn around 1, and multiplied by this power of two.
  double multiplier_unit;  ///< Likewise, or 0 where all multipliers are.
  double active;
  double weakly_active;
  double slack;
  double multiplier_decades;
  double slack_decades;
  bool stores_bounds;  ///< Also where all only stand in for infinity.
  double one_sided;
  Index fixed_variables;
  Index two_sided_rows;
  Index free_rows;
  AnswerScales answer_scales() const {
    return {real_optimum, multiplier_decades, slack, slack_decades, multiplier_unit};
  }
  /// From x, or from Ax, to the side that it is not near.
  double far_slack() const { return slack > 0 ? slack : x_unit; }
  /// The row of a simplex is dense, and so comes last, where only equal sides can make it an equality.
  bool stores_lower_sides() const { return two_sided_rows > 0 || rows.simplex > 0; }

  // No optimum
  Status status;
  double margin;
  Index cause_size;
  /// The first variables of an unbounded instance are those of its ray.
  Index ray_variables() const { return status == Status::unbounded ? cause_size : 0; }

  Drift drift;
};

}  // namespace qpforge::detail::families
