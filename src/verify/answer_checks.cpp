#include "verify/answer_checks.hpp"

#include <fmt/format.h>

#include <limits>

#include "verify/backward_error.hpp"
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

/// Compares the counts of active, weakly active and inactive constraints with the claims.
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
    // The claim leaves out bounds that only stand in for infinity, so more inactive bounds may be found than claimed.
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

Check judge_objective(const KktMeasures& found, double constant, double claimed) {
  const double objective = found.objective() + constant;
  const double size = found.objective_size + std::abs(constant);
  const double error = objective == claimed ? 0 : std::abs(objective - claimed);
  const Outcome outcome = compare(safe_ratio(error, size), safe_ratio(found.objective_error, size), rounding_level);
  Check check = make_check(outcome, "objective", fmt::format("{}", outcome == Outcome::passed ? claimed : objective));
  if (!check.passed) check.detail += fmt::format(", claimed {}", claimed);
  check.absolute = error;
  check.relative = safe_ratio(error, size);
  return check;
}

// Below this many variables the gradient stays in the cache, and confirm_exact_optimum() would save little.
constexpr Index fewest_variables_to_fingerprint = 100'000;

/// The limit on each entry of a residual, relative to that entry's own terms, in an answer that a solver found. The
/// residual must also be at rounding level relative to the largest terms of any entry.
constexpr double componentwise_level = 1e-6;

constexpr std::array<std::pair<const char*, Residual KktMeasures::*>, 4> kkt_conditions{{
    {"feasibility", &KktMeasures::feasibility},
    {"stationarity", &KktMeasures::stationarity},
    {"multiplier sign", &KktMeasures::sign},
    {"complementarity", &KktMeasures::complementarity},
}};

std::vector<Check> judge_optimum(const KktMeasures& found, const store::Description& description, const Claims& claims,
                                 Strictness strictness) {
  std::vector<Check> checks;
  checks.reserve(kkt_conditions.size());
  for (const auto& [name, residual] : kkt_conditions) checks.push_back(judge(name, found.*residual, strictness));
  if (description.has(store::Dataset::lambda) || description.m == 0) {
    check_activity(found, description, claims, checks);
  } else {
    checks = {checks[0], {.name = "stationarity", .passed = false, .detail = "/solution/lambda is missing"}};
  }
  const double constant = description.objective_constant;
  if (!std::isnan(claims.objective)) checks.push_back(judge_objective(found, constant, claims.objective));
  // The claimed bound is derived from residuals, so it cannot be below the duality gap that they leave.
  if (const auto bound = claims.objective_error_bound) {
    const double gap = std::abs(found.gap.value);
    const double miss = std::abs(found.objective() + constant - claims.objective);
    const double error = std::max(gap, miss);
    const double doubt = std::max(gap + found.gap.error, miss + found.objective_error) - error;
    checks.push_back(
        make_check(compare(error, doubt, *bound), "objective error bound", fmt::format("claimed: {:.2g}", *bound)));
    checks.back().absolute = error;
    checks.back().relative = safe_ratio(error, *bound);
  }
  return checks;
}

// Tightens checks that passed normwise, by testing each entry against its own terms. Normwise, a large row hides the
// residual of a small one, and large terms that cancel hide any residual.
void check_componentwise(Scan& scan, const Point& point, const KktMeasures& found, std::vector<Check>& checks) {
  const KktMeasures cleared = measure_without_noise(scan, point, found, componentwise_level);
  for (std::size_t k = 0; k < kkt_conditions.size(); ++k) {
    const Residual& residual = cleared.*kkt_conditions[k].second;
    const Outcome outcome =
        compare(residual.componentwise.value, residual.componentwise_error_bound, componentwise_level);
    if (outcome == Outcome::passed) continue;
    checks[k].passed = false;
    checks[k].undecided = outcome == Outcome::undecided;
    checks[k].where = residual.componentwise.place.text();
    checks[k].detail = fmt::format("{:.2g} of its own terms at {}", residual.componentwise.value, checks[k].where);
  }
  const auto doubt = [](Check& check, double residual, double scale) {
    if (!check.passed || residual <= 1e-3 * scale) return;
    check.passed = false;
    check.undecided = true;
    check.detail = fmt::format("it is small only beside terms that cancel; without those the scale is {:.3g}", scale);
  };
  doubt(checks[0], cleared.feasibility.absolute.value + cleared.feasibility.error, 1 + cleared.side_scale);
  // With no costs and no gradient, any feasible point is optimal.
  if (cleared.gradient_scale > 0) {
    doubt(checks[1], cleared.stationarity.absolute.value + cleared.stationarity.error,
          std::max(cleared.gradient_scale, cleared.sign.scale > 0 ? 0.0 : 1.0));
  }
  doubt(checks[3], cleared.gap.uncancelled + cleared.gap.error, 1 + cleared.objective_scale);
}

/// Checks the KKT conditions and the claims of a stored optimum. It sums again accurately if a check is undecided.
void check_optimum(Scan& scan, const Claims& claims, Strictness strictness, Depth depth, RowObservers observers,
                   Verification& result) {
  const store::Description& description = scan.description();
  const Point point{scan.vector(store::Dataset::x), scan.vector(store::Dataset::lambda),
                    scan.vector(store::Dataset::z)};
  KktOptions options{.tight_relative = claims.exact ? 0 : rounding_level, .observers = observers};
  std::optional<KktMeasures> found;
  if (claims.exact && description.checksums[store::Dataset::q_data] && depth == Depth::standard &&
      description.n >= fewest_variables_to_fingerprint) {
    found = confirm_exact_optimum(scan, point, std::exchange(options.observers, {}));
    if (!found) scan.begin_phase("locating", 1, 1);
  }
  // A claim of exactness also says that plain floating-point sums give 0, so those are tried first.
  if (!found)
    found = measure_kkt(scan, point, claims.exact ? Precision::rounded : first_precision(scan.source()), options);
  const auto judge_found = [&] {
    std::vector<Check> checks = judge_optimum(*found, description, claims, strictness);
    if (!strictness.exact && !strictness.componentwise && std::ranges::all_of(checks, &Check::passed)) {
      check_componentwise(scan, point, *found, checks);
    }
    return checks;
  };
  result.checks = judge_found();
  if (!found->is_final && std::ranges::any_of(result.checks, &Check::undecided)) {
    const KktMeasures rounded = *found;
    scan.begin_phase("summing accurately", 1, 1);
    found = measure_kkt(scan, point, Precision::accurate, {.tight_relative = options.tight_relative});
    for (const auto& [name, residual] : kkt_conditions) {
      if (claims.exact && ((*found).*residual).absolute.value == 0 && (rounded.*residual).absolute.value > 0) {
        (*found).*residual = rounded.*residual;
        ((*found).*residual).error = 0;
      }
    }
    result.checks = judge_found();
  }
  if (std::isnan(claims.objective)) {
    result.notes.push_back(
        fmt::format("no objective is claimed; x gives {}", found->objective() + description.objective_constant));
  }
}

Check judge_slope(const char* name, const char* formula, const Total& slope) {
  return {
      .name = name,
      .passed = slope.value() < 0,
      .detail = fmt::format("{} = {}{}", formula, slope.value(), slope.value() < 0 ? "" : ", which is not negative")};
}

void check_proof(Scan& scan, Status status, const RayMeasures& found, Verification& result) {
  // A ray that failed a check needs no proof. The generator's rays are exact, and those checks have shown it.
  if (!std::ranges::all_of(result.checks, &Check::passed) || (is_generated(scan.description()) && found.is_exact()))
    return;
  RayProof proof = prove_ray(scan, status, scan.vector(store::Dataset::ray), found);
  result.checks.push_back(make_check(proof.outcome, "ray proof", std::move(proof.detail)));
}

/// Checks the stored ray of an infeasible or unbounded instance.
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
    const Residual violations =
        measure_feasibility(scan, scan.vector(store::Dataset::x), claims.exact ? 0 : rounding_level);
    checks.push_back(judge("feasibility", violations, strictness));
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
  const Strictness strictness{.exact = claims.exact, .componentwise = !description.recipe.empty()};
  if (claims.status == Status::optimal) {
    check_optimum(scan, claims, strictness, depth, observers, result);
  } else {
    check_certificate(scan, claims, strictness, observers, result);
  }
}

}  // namespace qpforge::detail::verify
