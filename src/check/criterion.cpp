#include "check/criterion.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "qpforge/errors.hpp"
#include "support/sides.hpp"
#include "text/lines.hpp"

namespace qpforge::detail::check {

Criterion::Name parse_criterion_name(std::string_view word) {
  const auto* const found = std::ranges::find(criterion_names, word);
  if (found != criterion_names.end()) return static_cast<Criterion::Name>(found - criterion_names.begin());
  throw InputError(
      fmt::format("the criterion is {}; allowed: {}", text::excerpt(word), fmt::join(criterion_names, ", ")));
}

Criterion normalise_criterion(Criterion criterion) {
  for (const double tolerance : {criterion.tolerance, criterion.ray_tolerance}) {
    if (!(tolerance >= 0)) throw InputError(fmt::format("the tolerance is {}; allowed: a number from 0 up", tolerance));
  }
  if (criterion.relative && criterion.name == Criterion::Name::absolute) criterion.name = Criterion::Name::relative;
  if (criterion.relative && criterion.name != Criterion::Name::relative) {
    throw InputError(fmt::format("the criterion is both relative and {}; give only one", word_for(criterion)));
  }
  criterion.relative = criterion.name == Criterion::Name::relative;
  return criterion;
}

double Figure::scaled_by(const Criterion& criterion) const {
  constexpr double attainable_level = 1e-14;  // No answer in doubles can be asked for less.
  if (std::isnan(value)) return support::no_limit;
  if (criterion.name == Criterion::Name::absolute) return value;
  if (criterion.name == Criterion::Name::attainable)
    return verify::safe_ratio(value, size) <= attainable_level ? 0 : value;
  return criterion.name == Criterion::Name::relative ? verify::safe_ratio(value, size) : mixed();
}

Outcome Figure::judge(const Criterion& criterion) const {
  const auto is_within = [&](double residual) {
    return Figure{residual, size}.scaled_by(criterion) <= criterion.tolerance;
  };
  if (is_within(value + error)) return Outcome::passed;
  return std::isfinite(value) && is_within(std::max(value - error, 0.0)) ? Outcome::undecided : Outcome::failed;
}

double far_off_level(const Criterion& criterion) {
  return std::max(std::sqrt(criterion.tolerance), criterion.tolerance);
}

double objective_allowance(const Criterion& criterion, double size, double size_at_the_answer) {
  const double unit = criterion.relative ? std::min(size_at_the_answer, 1.0) : 1;
  const bool is_absolute = criterion.name == Criterion::Name::absolute || criterion.name == Criterion::Name::attainable;
  const double far = far_off_level(criterion);
  const double allowed = is_absolute ? std::max(far, criterion.tolerance * (1 + size)) : far * (unit + size);
  return std::max(allowed, verify::rounding_level * size);
}

}  // namespace qpforge::detail::check
