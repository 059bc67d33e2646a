#pragma once

#include <array>
#include <string_view>

#include "qpforge/check.hpp"
#include "verify/residual.hpp"

namespace qpforge::detail::check {

/// The names, in the order of Criterion::Name.
inline constexpr std::array criterion_names{"absolute", "attainable", "relative", "mixed", "pdlp", "osqp"};

inline const char* word_for(const Criterion& criterion) { return criterion_names[static_cast<int>(criterion.name)]; }

/// Whether the criterion is one by which the field's solvers stop: PDLP's or OSQP's.
inline bool is_the_fields(const Criterion& criterion) {
  return criterion.name == Criterion::Name::pdlp || criterion.name == Criterion::Name::osqp;
}

/// Throws InputError, which lists the names.
Criterion::Name criterion_named(std::string_view word);

/// The same criterion with `name` and `relative` in agreement. Throws InputError if they conflict, or for a bad
/// tolerance.
Criterion normalised(Criterion criterion);

/// A residual, the size that a criterion may divide it by, and a bound on its error.
struct Figure {
  double value = 0;
  double size = 0;
  double error = 0;

  static Figure of(const verify::Residual& residual) {
    return {residual.absolute.value, residual.scale, residual.error};
  }
  double mixed() const { return verify::share(value, 1 + size); }
  double scaled_by(const Criterion& criterion) const;
  Outcome judged_by(const Criterion& criterion) const;
};

/// An error beyond this share of 1 + its size makes an answer misleading, not merely inaccurate.
double far_share(const Criterion& criterion);

/// The largest error in an objective of this size that residuals within the tolerance may bring with them.
/// The `relative` criterion has no unit, so there the size at the answer stands for 1 if it is smaller.
double objective_allowance(const Criterion& criterion, double size, double size_at_the_answer = 1);

}  // namespace qpforge::detail::check
