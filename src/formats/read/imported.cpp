#include "formats/read/imported.hpp"

#include <algorithm>
#include <cmath>

namespace qpforge::detail::formats {
namespace {

bool has_finite_from(const std::vector<double>& sides, Index first) {
  return std::any_of(sides.begin() + first, sides.end(), [](double side) { return std::isfinite(side); });
}

}  // namespace

void Imported::set_row_sides(std::vector<double> lower, std::vector<double> upper) {
  facts.equalities = std::ranges::mismatch(lower, upper).in1 - lower.begin();
  if (has_finite_from(lower, facts.equalities)) vectors[store::Dataset::b_lower] = std::move(lower);
  vectors[store::Dataset::b] = std::move(upper);
}

void Imported::set_bounds(std::vector<double> lower, std::vector<double> upper) {
  if (!has_finite_from(lower, 0) && !has_finite_from(upper, 0)) return;
  vectors[store::Dataset::lb] = std::move(lower);
  vectors[store::Dataset::ub] = std::move(upper);
}

void Imported::negate_objective(const std::string& reason) {
  // Subtracting from 0, unlike negating, leaves no -0.
  for (double& entry : Q.values) entry = 0 - entry;
  for (double& cost : vectors[store::Dataset::p].value()) cost = 0 - cost;
  facts.objective_constant = 0 - facts.objective_constant;
  warnings.push_back(reason + ", so the objective is negated: the minimum is minus the file's maximum");
}

support::Sides make_huge_sides_infinite(double lower, double upper) {
  if (lower == upper) return {lower, upper};
  return {lower <= -infinite_in_text ? -support::no_limit : lower,
          upper >= infinite_in_text ? support::no_limit : upper};
}

}  // namespace qpforge::detail::formats
