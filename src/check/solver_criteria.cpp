// The definitions are those of OR-Tools' pdlp/iteration_stats.cc and termination.cc at their default parameters, and of
// OSQP's auxil.c, with eps_abs = eps_rel.
#include "check/solver_criteria.hpp"

#include "verify/certificates.hpp"

namespace qpforge::detail::check {
namespace {

double finite_size(double side) { return std::isfinite(side) ? std::abs(side) : 0; }

double largest_with_projection(double value, support::Sides sides) {
  return std::max(std::abs(value), std::abs(sides.projection_of(value)));
}

}  // namespace

double TerminationNorms::Norm::combine(const parallel::Communicator& ranks) const {
  const auto own = static_cast<double>(std::sqrt(squares_));
  double largest = std::isnan(own) ? support::no_limit : own;
  ranks.max({&largest, 1});
  if (largest == 0 || std::isinf(largest)) return largest;
  double squares = own / largest * (own / largest);
  ranks.sum({&squares, 1});
  return largest * std::sqrt(squares);
}

void TerminationNorms::visit(const verify::RowState& row) {
  primal_.add(row.excess.violation);
  primal_error_.add(row.excess.violation_error());
  sides_.add(std::max(finite_size(row.sides.lower), finite_size(row.sides.upper)));
  dual_.add(row.sides.wrong_sign(row.lambda));  // PDLP's own multipliers never have a wrong sign.
  const double side = row.sides.paired_with(row.lambda);
  const double offset = std::isinf(side)          ? row.value
                        : side == row.sides.lower ? row.excess.from_lower
                                                  : row.excess.from_upper;
  if (row.lambda != 0) gap_.add(-row.lambda * offset);
  largest_value_ = std::max(largest_value_, largest_with_projection(row.value, row.sides));
}

void TerminationNorms::visit(const verify::VariableState& variable) {
  const auto& [bounds, x, given_z, residual] = variable;
  primal_.add(verify::Excess::of_variable(x, bounds).violation);
  // PDLP takes a bound for absent if it is further from x than 0 is.
  const auto near = [value = x](double bound, double absent) {
    return std::abs(value - bound) <= std::abs(value) ? bound : absent;
  };
  const support::Sides near_bounds{near(bounds.lower, -support::no_limit), near(bounds.upper, support::no_limit)};
  const double z = z_is_given_ ? given_z : given_z - residual.value;
  const double rest = z_is_given_ ? residual.value : 0;
  dual_.add(std::isinf(near_bounds.pressed_by(z)) ? rest - z : rest);
  dual_error_.add(residual.error);
  const double bound = near_bounds.paired_with(z);
  gap_.add(x * rest);
  gap_.add(-z * (std::isinf(bound) ? x : x - bound));
  // OSQP has a row for each variable with a bound.
  if (std::isfinite(bounds.lower) || std::isfinite(bounds.upper)) {
    largest_value_ = std::max(largest_value_, largest_with_projection(x, bounds));
  }
}

KktFigures TerminationNorms::pdlp_figures(verify::Scan& scan, const verify::KktMeasures& found) {
  const parallel::Communicator& ranks = scan.ranks();
  Norm costs;
  scan.for_each_entry(scan.description().n, {scan.vector(store::Dataset::p)},
                      [&](Index, Index, double p) { costs.add(p); });
  gap_.combine(ranks);
  const double primal_value = found.objective() + scan.description().objective_constant;
  const double values = std::abs(primal_value) + std::abs(primal_value - gap_.value());
  // Rounded sums that underflow have no bound on their error.
  const double unknown = std::isinf(found.stationarity.error) ? support::no_limit : 0;
  return {{primal_.combine(ranks), sides_.combine(ranks), primal_error_.combine(ranks) + unknown},
          {dual_.combine(ranks), costs.combine(ranks), dual_error_.combine(ranks)},
          Figure{std::abs(gap_.value()), values, found.gap.error + 4 * verify::unit_roundoff * gap_.size()}};
}

KktFigures TerminationNorms::osqp_figures(verify::Scan& scan, const verify::Point& point,
                                          const verify::KktMeasures& found) {
  scan.ranks().max({&largest_value_, 1});
  // A z that was fitted is not stored. Aᵀλ + z is then -(Qx + p), but for the residual.
  const bool has_bounds = scan.description().has(store::Dataset::lb) || scan.description().has(store::Dataset::ub);
  const double multiplier_norm =
      has_bounds && !point.z
          ? found.gradient_norm
          : verify::measure_farkas_ray(scan, verify::or_constant(point.lambda, 0), point.z).cancellation.absolute.value;
  const double dual_size = std::max(found.gradient_scale, multiplier_norm);
  return {.primal = {found.feasibility.absolute.value, largest_value_, found.feasibility.error},
          .dual = {found.stationarity.absolute.value, dual_size, found.stationarity.error},
          .sign = Figure{found.sign.absolute.value, dual_size}};
}

}  // namespace qpforge::detail::check
