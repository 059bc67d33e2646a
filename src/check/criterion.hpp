#pragma once

#include <array>
#include <string_view>

#include "qpforge/check.hpp"
#include "verify/residual.hpp"

namespace qpforge::detail::check {

/// The names of the criteria, in the order of Criterion::Name.
inline constexpr std::array criterion_names{"absolute", "attainable", "relative", "mixed", "pdlp", "osqp"};

inline const char* word_for(const Criterion& criterion) { return criterion_names[static_cast<int>(criterion.name)]; }

/// Whether the criterion is the termination test of a solver: PDLP's or OSQP's.
inline bool is_solver_criterion(const Criterion& criterion) {
  return criterion.name == Criterion::Name::pdlp || criterion.name == Criterion::Name::osqp;
}

/// Returns the criterion of that name. Throws InputError, which lists the names, if there is none.
Criterion::Name parse_criterion_name(std::string_view word);

/// Returns the criterion with `name` and `relative` in agreement. Throws InputError if they conflict, or for a bad
/// tolerance.
Criterion normalise_criterion(Criterion criterion);

/// A residual, the size that a criterion may divide it by, and a bound on its error.
struct Figure {
  double value = 0;
  double size = 0;
  double error = 0;

  static Figure from(const verify::Residual& residual) {
    return {residual.absolute.value, residual.scale, residual.error};
  }
  double mixed() const { return verify::safe_ratio(value, 1 + size); }
  double scaled_by(const Criterion& criterion) const;
  Outcome judge(const Criterion& criterion) const;
};

/// The level beyond which an error, divided by 1 + its size, makes an answer misleading and not merely inaccurate.
double far_off_level(const Criterion& criterion);

/// The largest error that residuals within the tolerance may cause in an objective whose terms have this size. The
/// `relative` criterion has no unit, so there `size_at_the_answer` takes the place of the constant 1 if it is smaller.
double objective_allowance(const Criterion& criterion, double size, double size_at_the_answer = 1);

}  // namespace qpforge::detail::check
