#include "solve/kkt_errors.hpp"

#include "solve/compensated_sum.hpp"
#include "support/problem_sides.hpp"
#include "verify/backward_error.hpp"
#include "verify/certificates.hpp"
#include "verify/instance_source.hpp"

namespace qpforge::detail::solve {
namespace {

KktError error_of(const verify::Residual& residual) { return {residual.absolute.value, residual.relative()}; }

}  // namespace

Accuracy measure_kkt_errors(const Problem& problem, double enough, SolveResult& result) {
  const auto source = verify::source_of(problem, &result.solution);
  const parallel::Communicator alone;
  verify::Scan scan(*source, alone);
  const verify::Point point{scan.vector(store::Dataset::x), scan.vector(store::Dataset::lambda),
                            scan.vector(store::Dataset::z)};
  if (result.solution.claims.status == Status::infeasible) {
    result.stationarity =
        error_of(verify::measure_farkas_ray(scan, scan.vector(store::Dataset::ray), point.z).cancellation);
    return {};
  }
  const verify::KktMeasures found = verify::measure_kkt(scan, point, verify::Precision::accurate);
  result.stationarity = error_of(found.stationarity);
  result.feasibility = error_of(found.feasibility);
  result.complementarity = error_of(found.complementarity);
  const verify::KktMeasures cleared = verify::measure_without_noise(scan, point, found, enough);
  return {verify::componentwise_backward_error(cleared),
          verify::safe_ratio(cleared.gap.uncancelled, cleared.objective_size)};
}

double certificate_value(const Problem& problem, const Solution& certificate) {
  CompensatedSum sum;
  for (Index i = 0; i < certificate.ray.size(); ++i) {
    sum.add(support::row_sides(problem, i).pressed_by(certificate.ray[i]), certificate.ray[i]);
  }
  for (Index j = 0; j < certificate.z.size(); ++j) {
    sum.add(support::variable_sides(problem, j).pressed_by(certificate.z[j]), certificate.z[j]);
  }
  return sum.value();
}

}  // namespace qpforge::detail::solve
