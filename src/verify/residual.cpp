#include "verify/residual.hpp"

#include <fmt/format.h>

#include <limits>

namespace qpforge::detail::verify {

std::string Place::text() const {
  if (code < 0) return "";
  return code < first_row ? fmt::format("variable {}", code) : fmt::format("row {}", code - first_row);
}

void Worst::offer(double candidate, Place at) {
  if (std::isnan(candidate)) candidate = std::numeric_limits<double>::infinity();
  if (candidate > value || (candidate == value && at.code < place.code)) *this = {candidate, at};
}

void Worst::combine(const parallel::Communicator& ranks) {
  const double own = value;
  ranks.max({&value, 1});
  Index negated = own == value ? -place.code : std::numeric_limits<Index>::min();
  ranks.max({&negated, 1});
  place.code = -negated;
}

void Residual::combine(const parallel::Communicator& ranks) {
  absolute.combine(ranks);
  own_share.combine(ranks);
  ranks.max({&scale, 1});
}

double Residual::relative() const { return share(absolute.value, scale); }

double share(double part, double whole) {
  if (part == 0) return 0;
  return std::isfinite(part) && std::isfinite(whole) ? part / whole : std::numeric_limits<double>::infinity();
}

Check judge(std::string name, const Residual& residual, Strictness strictness) {
  const double relative = strictness.each_by_its_own_size ? residual.own_share.value : residual.relative();
  Check check{std::move(name), strictness.exact ? residual.absolute.value == 0 : relative <= rounding_level,
              residual.absolute.value, relative};
  if (residual.absolute.value == 0) return check;
  check.detail = "worst at " + residual.absolute.place.text();
  if (strictness.each_by_its_own_size && residual.own_share.place.code != residual.absolute.place.code) {
    check.detail += ", relatively at " + residual.own_share.place.text();
  }
  if (strictness.exact && relative <= rounding_level) check.detail += ", though the instance claims to be exact";
  return check;
}

void Total::combine(const parallel::Communicator& ranks) {
  support::ExactSum::Digits digits = sum_.digits();
  ranks.sum(digits);
  sum_ = support::ExactSum(digits);
  ranks.sum({&size_, 1});
}

double Total::value() const { return std::isfinite(size_) ? sum_.value() : std::numeric_limits<double>::quiet_NaN(); }

}  // namespace qpforge::detail::verify
