#pragma once

#include <array>
#include <map>

#include "check/answer.hpp"
#include "verify/convexity.hpp"

namespace qpforge::detail::check {

struct Criterion {
  double tolerance = 1e-6;
  /// Solvers stop at a far less accurate ray than optimum, and whether it is a proof does not depend on this.
  double ray_tolerance = 1e-3;
  bool relative = false;
};

struct Measure {
  double absolute = 0;
  double relative = 0;
  std::string where;
  bool graded = true;  ///< False for one that is only reported.
};

/// In the order in which they are shown.
inline constexpr std::array measure_names{"primal_residual", "dual_residual", "duality_gap",  "multiplier_sign",
                                          "objective_error", "x_error",       "lambda_error", "certificate"};

struct Grade {
  std::optional<double> objective;
  std::map<std::string, Measure> measures;  ///< Those that the answer allows.
  std::vector<std::string> failed;          ///< Measures, and "status", "finite" or "convexity".
  std::vector<std::string> hints;
  std::vector<std::string> notes;                       ///< What was assumed.
  std::optional<verify::Convexity::Outcome> convexity;  ///< Only an optimum depends on it.
};

/// Collective. Throws InputError if the instance is malformed or its Q is not symmetric.
Grade grade_answer(verify::Scan& scan, const Answer& answer, Criterion criterion);

}  // namespace qpforge::detail::check
