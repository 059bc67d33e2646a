#include "check/grade.hpp"

#include <fmt/format.h>

#include <limits>

#include "check/feasible_set.hpp"
#include "check/sign_convention.hpp"
#include "verify/convexity.hpp"
#include "verify/ray_proof.hpp"

namespace qpforge::detail::check {
namespace {

Measure measure_of(const verify::Residual& residual) {
  return {residual.absolute.value, residual.relative(), residual.absolute.place.text()};
}

Measure measure_of(double difference, double size) {
  const double error = std::isnan(difference) ? std::numeric_limits<double>::infinity() : std::abs(difference);
  return {error, verify::share(error, size)};
}

class Grader {
 public:
  Grader(verify::Scan& scan, const Answer& answer, Criterion criterion)
      : scan_(scan),
        instance_(scan.description()),
        answer_(answer),
        criterion_(criterion),
        grade_{.criterion = criterion, .status = answer.status} {}

  Grade grade() {
    scan_.begin_phase("checking", 1, 1);
    verify::Checksums sums;
    if (const std::string fault = verify::scan_vectors(scan_, sums); !fault.empty()) refuse_instance(fault);
    if (!answer_is_finite()) return grade_;
    check_status();
    if (answer_.status == Status::optimal || answer_.ray) measure_and_inspect(sums);
    for (const std::string name : measure_names) {
      const auto found = grade_.measures.find(name);
      if (found == grade_.measures.end() || !found->second.graded) continue;
      if (!within(name == "certificate" ? criterion_.ray_tolerance : criterion_.tolerance, found->second)) fail(name);
    }
    return grade_;
  }

 private:
  bool within(double tolerance, const Measure& measure) const {
    return (criterion_.relative ? measure.relative : measure.absolute) <= tolerance;
  }

  void fail(const std::string& name, const std::string& hint = "") {
    if (std::ranges::count(grade_.failed, name) == 0) grade_.failed.emplace_back(name);
    if (!hint.empty()) grade_.hints.push_back(hint);
  }

  [[noreturn]] void refuse_instance(const std::string& fault) const {
    throw InputError(scan_.source().name() + ": " + fault);
  }

  bool answer_is_finite() {
    const auto check = [&](const char* name, const verify::VectorReader& vector, Index length) {
      const Index bad = vector ? verify::first_non_finite(scan_, length, vector) : -1;
      if (bad >= 0) fail("finite", fmt::format("entry {} of {} is NaN or infinite", bad, name));
    };
    // Solvers often leave NaN in x and lambda when they report infeasibility.
    if (answer_.status != Status::infeasible) check("x", answer_.point.x, instance_.n);
    if (answer_.status == Status::optimal) check("lambda", answer_.point.lambda, instance_.m);
    if (answer_.status == Status::optimal || answer_.ray) check("z", answer_.point.z, instance_.n);
    check("the ray", answer_.ray, answer_.status == Status::infeasible ? instance_.m : instance_.n);
    return grade_.failed.empty();
  }

  void check_status() {
    const char* claimed = name_of(answer_.status);
    if (instance_.claims && instance_.claims->status != answer_.status) {
      const Status truth = instance_.claims->status;
      fail("status", fmt::format("the answer says {}, but the instance {}", claimed,
                                 truth == Status::optimal ? "has an optimum" : std::string("is ") + name_of(truth)));
    } else if (!instance_.claims && answer_.status != Status::optimal && !answer_.ray) {
      fail("status", fmt::format("the answer says {}, but has no ray, and the instance has no known answer", claimed));
    }
  }

  // The instance is inspected on the way, so that its faults are not taken for the solver's.
  void measure_and_inspect(verify::Checksums& sums) {
    const std::optional<verify::PrescribedSpectrum> no_spectrum;
    verify::InvariantsOfQ q(scan_, no_spectrum, sums);
    verify::MatrixChecksums a(scan_, store::matrix_a, sums);
    answer_.status == Status::optimal ? measure_optimum({&q, &a}) : measure_certificate({&q, &a});
    std::vector<Check> checks;
    q.conclude(checks);
    if (!q.symmetric()) refuse_instance("Q must be symmetric and hold both triangles: " + checks.front().detail);
    scan_.ranks().sum(sums.values);
    const std::optional<Check> checksums = verify::judge_checksums(instance_, sums);
    if (checksums && !checksums->passed) {
      grade_.hints.push_back("the instance's own answer may no longer hold; " + checksums->detail);
    }
    if (answer_.status != Status::optimal) return;
    judge_convexity(
        verify::test_convexity(scan_, q, verify::is_generated(instance_) && checksums && checksums->passed));
  }

  void judge_convexity(const verify::Convexity& found) {
    grade_.convexity = verify::word_for(found.outcome);
    if (found.outcome == verify::Convexity::Outcome::refuted) fail("convexity", found.detail);
    if (found.outcome == verify::Convexity::Outcome::assumed) grade_.notes.push_back(found.detail);
  }

  void measure_optimum(verify::RowObservers observers) {
    const verify::Point& point = answer_.point;
    const verify::KktMeasures found = verify::measure_kkt(scan_, point, 0, observers);
    const bool has_bounds = instance_.has(store::Dataset::lb) || instance_.has(store::Dataset::ub);
    const bool has_multipliers = point.lambda || (instance_.m == 0 && (point.z || !has_bounds));
    const bool has_optimum = instance_.claims && instance_.claims->status == Status::optimal;
    const Claims claims = instance_.claims.value_or(Claims{});
    auto& measures = grade_.measures;
    grade_.objective = found.objective + instance_.objective_constant;
    measures["primal_residual"] = measure_of(found.feasibility);
    if (has_multipliers) measure_multipliers(found, has_bounds);
    if (has_optimum && std::isfinite(claims.objective)) {
      const double optimal = optimum_without_constant(claims.objective);
      measures["objective_error"] =
          measure_of(found.objective - optimal, std::max(found.objective_size, std::abs(optimal)));
      measures["objective_error"].graded = !has_multipliers;
      if (const auto bound = claims.objective_error_bound; bound > criterion_.tolerance && !criterion_.relative)
        grade_.notes.push_back(fmt::format("the instance's optimal value is sure only to within {:.2g}", *bound));
    } else if (!has_multipliers && grade_.failed.empty()) {
      grade_.hints.emplace_back("with no multipliers and no known optimal value, only feasibility could be checked");
    }
    if (has_optimum && claims.primal_unique && instance_.has(store::Dataset::x)) {
      report_distance("x_error", {{point.x, store::Dataset::x}});
    }
    if (has_optimum && claims.dual_unique && has_multipliers) {
      report_distance("lambda_error", {{point.lambda, store::Dataset::lambda}, {point.z, store::Dataset::z}});
    }
  }

  // A large constant has rounded away the last digits of the claim. The instance's own x gives them back.
  double optimum_without_constant(double claimed) {
    const double constant = instance_.objective_constant;
    if (constant == 0 || !instance_.has(store::Dataset::x)) return claimed - constant;
    scan_.begin_phase("evaluating the optimum", 1, 1);
    const verify::KktMeasures planted = verify::measure_kkt(scan_, {.x = scan_.vector(store::Dataset::x)}, 0);
    const double allowed = verify::rounding_level * (planted.objective_size + std::abs(constant));
    return std::abs(planted.objective + constant - claimed) <= allowed ? planted.objective : claimed - constant;
  }

  void measure_multipliers(const verify::KktMeasures& found, bool has_bounds) {
    const Measure dual = grade_.measures["dual_residual"] = measure_of(found.stationarity);
    const Measure sign = grade_.measures["multiplier_sign"] = measure_of(found.sign);
    grade_.measures["duality_gap"] = measure_of(found.gap, found.gap_size);
    if (has_bounds && !answer_.point.z) grade_.hints.emplace_back("no z was given, so one was fitted to x and lambda");
    if (within(criterion_.tolerance, dual) && within(criterion_.tolerance, sign)) return;
    if (const auto hint = sign_convention_hint(scan_, answer_.point, found)) grade_.hints.push_back(*hint);
  }

  void report_distance(const char* name, const std::vector<std::pair<verify::VectorReader, store::Dataset>>& pairs) {
    verify::Residual distance;
    for (const auto& [given, planted] : pairs) {
      if (!given || !instance_.has(planted)) continue;
      const auto place = planted == store::Dataset::lambda ? verify::Place::row : verify::Place::variable;
      scan_.for_each_entry(instance_.lengths[planted].value_or(0), {given, scan_.vector(planted)},
                           [&](Index i, Index, double a, double b) {
                             distance.add(std::abs(a - b), std::max(std::abs(a), std::abs(b)), place(i));
                           });
    }
    distance.combine(scan_.ranks());
    (grade_.measures[name] = measure_of(distance)).graded = false;
  }

  // A ray has no natural length, so its absolute residual is that of the ray scaled to a largest entry of 1.
  void measure_certificate(verify::RowObservers observers) {
    const bool infeasible = answer_.status == Status::infeasible;
    const verify::RayMeasures found = infeasible
                                          ? verify::measure_farkas_ray(scan_, answer_.ray, answer_.point.z, observers)
                                          : verify::measure_descent_ray(scan_, answer_.ray, observers);
    const verify::Worst& worst = found.worse().absolute;
    grade_.measures["certificate"] = {verify::share(worst.value, found.length), found.relative(), worst.place.text()};
    const bool is_known = instance_.claims && instance_.claims->status == answer_.status;
    const verify::RayProof proof = verify::prove_ray(scan_, answer_.status, answer_.ray, found, is_known);
    if (proof.outcome == verify::RayProof::Outcome::failed) fail("certificate", proof.detail);
    if (proof.outcome == verify::RayProof::Outcome::assumed) grade_.notes.push_back(proof.detail);
    if (infeasible) return;
    if (answer_.point.x) {
      grade_.measures["primal_residual"] = measure_of(verify::measure_feasibility(scan_, answer_.point.x));
    }
    if (!is_known && grade_.failed.empty()) require_a_feasible_point();
  }

  // An infeasible problem can have a ray of descent too, and an x can hide a contradiction within the tolerance.
  void require_a_feasible_point() {
    const FeasibleSet found = examine_feasible_set(scan_);
    if (found == FeasibleSet::empty) fail("status", "the answer says unbounded, but the instance is infeasible");
    if (found == FeasibleSet::unknown && !answer_.point.x) {
      grade_.notes.emplace_back("no x was given and none could be found, so the instance was assumed to be feasible");
    }
  }

  verify::Scan& scan_;
  const store::Description& instance_;
  const Answer& answer_;
  Criterion criterion_;
  Grade grade_;
};

}  // namespace

Grade grade_answer(verify::Scan& scan, const Answer& answer, Criterion criterion) {
  for (const double tolerance : {criterion.tolerance, criterion.ray_tolerance}) {
    if (!(tolerance >= 0)) throw InputError(fmt::format("the tolerance is {}; allowed: a number from 0 up", tolerance));
  }
  return Grader(scan, answer, criterion).grade();
}

}  // namespace qpforge::detail::check
