#include "formats/imported.hpp"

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

}  // namespace qpforge::detail::formats
