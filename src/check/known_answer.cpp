#include "check/known_answer.hpp"

#include "check/assessment.hpp"

namespace qpforge::detail::check {
namespace {

Measure measure_distance(verify::Scan& scan, const std::vector<std::pair<verify::VectorReader, store::Dataset>>& pairs,
                         const Criterion& criterion) {
  const store::Description& instance = scan.description();
  verify::Residual distance;
  for (const auto& [given, planted] : pairs) {
    if (!given || !instance.has(planted)) continue;
    const auto place = planted == store::Dataset::lambda ? verify::Place::row : verify::Place::variable;
    scan.for_each_entry(instance.lengths[planted].value_or(0), {given, scan.vector(planted)},
                        [&](Index i, Index, double a, double b) {
                          distance.add(std::abs(a - b), std::max(std::abs(a), std::abs(b)), place(i));
                        });
  }
  distance.combine(scan.ranks());
  Measure measure = measure_of(Figure::from(distance), criterion, distance.absolute.place.text());
  measure.graded = false;
  return measure;
}

}  // namespace

Reference claimed_optimum(const store::Description& instance) {
  const std::optional<Claims>& claims = instance.claims;
  if (!claims || claims->status != Status::optimal || !std::isfinite(claims->objective)) return {};
  Reference claimed{.kind = Reference::Kind::optimum, .uncertainty = claims->objective_error_bound.value_or(0)};
  claimed.twice_value.add(2 * claims->objective);
  claimed.twice_value.add(-2 * instance.objective_constant);
  // Without x, neither the claim's last digit nor the size of its terms can be found.
  const bool has_x = instance.has(store::Dataset::x);
  claimed.size = has_x ? std::abs(claimed.twice_value.value() / 2) : support::no_limit;
  if (!has_x) claimed.uncertainty += 2 * verify::unit_roundoff * std::abs(claims->objective);
  return claimed;
}

Reference evaluate_known_answer(verify::Scan& scan, bool is_trusted, double tolerance) {
  const store::Description& instance = scan.description();
  const Claims claims = instance.claims.value_or(Claims{});
  const verify::Point own{scan.vector(store::Dataset::x), scan.vector(store::Dataset::lambda),
                          scan.vector(store::Dataset::z)};
  const bool is_complete = has_multipliers(instance, own);
  scan.begin_phase("evaluating the optimum", 1, 1);
  const Criterion loose{.tolerance = std::max(tolerance, 1e-6), .name = Criterion::Name::mixed};
  const Assessment found = assess(scan, own, is_complete, loose);
  // Without multipliers, the only test of x's optimality is that it gives the claimed value.
  const double miss = std::abs(found.kkt.objective() + instance.objective_constant - claims.objective);
  const bool disagrees =
      !is_complete && miss > loose.tolerance * (1 + found.kkt.objective_size + std::abs(instance.objective_constant));
  if (!is_trusted && (found.outcome() != Outcome::passed || found.is_doubtful || disagrees)) return {};
  return {Reference::Kind::optimum, found.kkt.twice_objective, found.kkt.objective_size, found.kkt.objective_error,
          claims.objective_error_bound.value_or(0)};
}

void report_distances(verify::Scan& scan, const verify::Point& point, Grade& grade) {
  const store::Description& instance = scan.description();
  const Claims claims = instance.claims.value_or(Claims{});
  if (claims.primal_unique && instance.has(store::Dataset::x)) {
    grade.measures["x_error"] = measure_distance(scan, {{point.x, store::Dataset::x}}, grade.criterion);
  }
  if (claims.dual_unique && has_multipliers(instance, point)) {
    grade.measures["lambda_error"] =
        measure_distance(scan, {{point.lambda, store::Dataset::lambda}, {point.z, store::Dataset::z}}, grade.criterion);
  }
}

}  // namespace qpforge::detail::check
