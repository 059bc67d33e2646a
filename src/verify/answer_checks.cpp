#include "verify/answer_checks.hpp"

#include <fmt/format.h>

#include <limits>

#include "verify/certificates.hpp"
#include "verify/exact_optimum.hpp"
#include "verify/integrity.hpp"
#include "verify/ray_proof.hpp"

namespace qpforge::detail::verify {
namespace {

std::string counts_text(const Activity& counts) {
  return fmt::format("{} active, {} weakly active, {} inactive", counts.active, counts.weakly_active, counts.inactive);
}

Check judge_counts(const char* name, bool passed, const Activity& found, const Activity& claimed) {
  return {.name = name,
          .passed = passed,
          .detail = passed ? counts_text(claimed) : counts_text(found) + "; claimed: " + counts_text(claimed)};
}

void check_activity(const KktMeasures& found, const store::Description& description, const Claims& claims,
                    std::vector<Check>& checks) {
  if (const auto& claimed = claims.inequalities) {
    const Activity& rows = found.inequalities;
    // Unless the instance is exact, a slack at rounding level cannot be told from none.
    const bool passed = rows.active == claimed->active &&
                        rows.weakly_active + rows.inactive == claimed->weakly_active + claimed->inactive &&
                        (claims.exact ? rows.inactive == claimed->inactive : rows.inactive <= claimed->inactive);
    checks.push_back(judge_counts("inequality counts", passed, rows, *claimed));
  }
  if (const auto& claimed = claims.bounds) {
    // The claim leaves out bounds that only stand in for infinity.
    const bool passed = found.bounds.active == claimed->active &&
                        found.bounds.weakly_active == claimed->weakly_active &&
                        found.bounds.inactive >= claimed->inactive;
    checks.push_back(judge_counts("bound counts", passed, found.bounds, *claimed));
  }
  // Unique multipliers need independent constraints.
  const Index rows = description.equalities + found.inequalities.active;
  if (claims.dual_unique && (rows > claims.rank.value_or(rows) || rows + found.bounds.active > description.n)) {
    checks.push_back({.name = "dual uniqueness",
                      .passed = false,
                      .detail = fmt::format("{} active rows and {} active bounds cannot be independent", rows,
                                            found.bounds.active)});
  }
}

Check judge_objective(double found, double size, double claimed) {
  const double error = found == claimed ? 0 : std::abs(found - claimed);
  const double relative = share(error, size);
  const bool passed = relative <= rounding_level;
  return {"objective", passed, error, relative,
          passed ? fmt::format("{}", claimed) : fmt::format("{}, claimed {}", found, claimed)};
}

// Below this many variables the gradient stays in the cache, and the shortcut would save little.
constexpr Index fewest_variables_to_fingerprint = 100'000;

KktMeasures measure_planted_optimum(Scan& scan, const Point& point, const Claims& claims, Depth depth,
                                    RowObservers observers) {
  const store::Description& description = scan.description();
  if (claims.exact && description.checksums[store::Dataset::q_data] && depth == Depth::standard &&
      description.n >= fewest_variables_to_fingerprint) {
    if (const auto found = confirm_exact_optimum(scan, point, observers)) return *found;
    observers = {};
    scan.begin_phase("locating", 1, 1);
  }
  return measure_kkt(scan, point, claims.exact ? 0 : rounding_level, observers);
}

void check_optimum(Scan& scan, const Claims& claims, Strictness strictness, Depth depth, RowObservers observers,
                   Verification& result) {
  const store::Description& description = scan.description();
  const Point point{scan.vector(store::Dataset::x), scan.vector(store::Dataset::lambda),
                    scan.vector(store::Dataset::z)};
  const KktMeasures found = measure_planted_optimum(scan, point, claims, depth, observers);
  result.checks.push_back(judge("feasibility", found.feasibility, strictness));
  if (point.lambda || description.m == 0) {
    result.checks.push_back(judge("stationarity", found.stationarity, strictness));
    result.checks.push_back(judge("multiplier sign", found.sign, strictness));
    result.checks.push_back(judge("complementarity", found.complementarity, strictness));
    check_activity(found, description, claims, result.checks);
  } else {
    result.checks.push_back({.name = "stationarity", .passed = false, .detail = "/solution/lambda is missing"});
  }
  const double constant = description.objective_constant;
  const double objective = found.objective + constant;
  if (std::isnan(claims.objective)) {
    result.notes.push_back(fmt::format("no objective is claimed; x gives {}", objective));
  } else {
    result.checks.push_back(judge_objective(objective, found.objective_size + std::abs(constant), claims.objective));
  }
  // The bound rests on residuals, so it cannot be below what they leave between the primal and the dual value.
  if (const auto bound = claims.objective_error_bound) {
    const double error = std::max(std::abs(found.gap), std::abs(objective - claims.objective));
    result.checks.push_back({"objective error bound", error <= *bound, error, share(error, *bound),
                             fmt::format("claimed: {:.2g}", *bound)});
  }
}

Check judge_slope(const char* name, const char* formula, const Total& slope) {
  return {
      .name = name,
      .passed = slope.value() < 0,
      .detail = fmt::format("{} = {}{}", formula, slope.value(), slope.value() < 0 ? "" : ", which is not negative")};
}

void check_proof(Scan& scan, Status status, const RayMeasures& found, Verification& result) {
  // The generator's rays cancel with no rounding. A ray that failed a check needs no proof.
  if (!std::ranges::all_of(result.checks, &Check::passed) ||
      (is_generated(scan.description()) && found.worse().absolute.value == 0))
    return;
  const RayProof proof = prove_ray(scan, status, scan.vector(store::Dataset::ray), found);
  if (proof.outcome == RayProof::Outcome::assumed) return result.notes.push_back(proof.detail);
  result.checks.push_back(
      {.name = "ray proof", .passed = proof.outcome == RayProof::Outcome::proven, .detail = proof.detail});
}

void check_certificate(Scan& scan, const Claims& claims, Strictness strictness, RowObservers observers,
                       Verification& result) {
  std::vector<Check>& checks = result.checks;
  const VectorReader ray = scan.vector(store::Dataset::ray);
  const bool infeasible = claims.status == Status::infeasible;
  if (infeasible) {
    const RayMeasures found = measure_farkas_ray(scan, ray, scan.vector(store::Dataset::z), observers);
    checks.push_back(judge("ray cancellation", found.cancellation, strictness));
    checks.push_back(judge("ray sign", found.sign, strictness));
    checks.push_back(judge_slope("ray margin", "b'y", found.slope));
    check_proof(scan, claims.status, found, result);
  } else {
    const RayMeasures found = measure_descent_ray(scan, ray, observers);
    checks.push_back(judge("feasibility", measure_feasibility(scan, scan.vector(store::Dataset::x)), strictness));
    checks.push_back(judge("ray curvature", found.cancellation, strictness));
    checks.push_back(judge("ray feasibility", found.sign, strictness));
    checks.push_back(judge_slope("ray descent", "p'd", found.slope));
    check_proof(scan, claims.status, found, result);
  }
  const double objective = (infeasible ? 1 : -1) * std::numeric_limits<double>::infinity();
  if (!std::isnan(claims.objective) && claims.objective != objective) {
    checks.push_back(
        {.name = "objective", .passed = false, .detail = fmt::format("{}, claimed {}", objective, claims.objective)});
  }
}

std::optional<store::Dataset> missing_vector(const store::Description& description, Status status) {
  if (status != Status::infeasible && !description.has(store::Dataset::x)) return store::Dataset::x;
  if (status != Status::optimal && !description.has(store::Dataset::ray)) return store::Dataset::ray;
  return std::nullopt;
}

}  // namespace

void check_planted_answer(Scan& scan, Depth depth, RowObservers observers, Verification& result) {
  const store::Description& description = scan.description();
  const Claims claims = description.claims.value_or(Claims{});
  if (const auto missing = missing_vector(description, claims.status)) {
    scan.walk(store::matrix_q, {observers.of_q});
    scan.walk(store::matrix_a, {observers.of_a});
    if (description.claims) {
      result.checks.push_back(
          {.name = "solution", .passed = false, .detail = fmt::format("{} is missing", store::path_of(*missing))});
    } else {
      result.notes.emplace_back("there is no solution to check");
    }
    return;
  }
  // A solver's answer has noise in entries that should be zero. One that we planted has none.
  const Strictness strictness{.exact = claims.exact, .each_by_its_own_size = !description.recipe.empty()};
  if (claims.status == Status::optimal) {
    check_optimum(scan, claims, strictness, depth, observers, result);
  } else {
    check_certificate(scan, claims, strictness, observers, result);
  }
}

}  // namespace qpforge::detail::verify
