#include "check/grade.hpp"

#include <fmt/format.h>

#include "check/optimality.hpp"
#include "check/reference.hpp"
#include "verify/convexity.hpp"
#include "verify/place_names.hpp"
#include "verify/ray_proof.hpp"
#include "verify/validation.hpp"

namespace qpforge::detail::check {
namespace {

/// The signal to average Q with its transpose and grade again. It is thrown on all ranks, once the first pass has seen
/// all of Q.
struct AsymmetricQ {};

/// Grades one answer: first that it is finite, then its status, and then its point or its ray.
class Grader {
 public:
  Grader(verify::Scan& scan, const Answer& answer, const Criterion& criterion)
      : scan_(scan),
        instance_(scan.description()),
        answer_(answer),
        criterion_(criterion),
        grade_{.criterion = criterion, .status = answer.status, .notes = answer.notes},
        claims_a_point_(answer.status == Status::optimal || criterion.feasibility_only) {}

  Grade grade() {
    if (claims_a_point_ && !answer_.point.x) throw InputError("the answer has no x whose feasibility could be graded");
    scan_.begin_phase("checking", 1, 1);
    verify::Checksums sums;
    if (const std::string fault = verify::scan_vectors(scan_, sums); !fault.empty()) refuse_instance(fault);
    if (!answer_is_finite()) return grade_;
    if (!criterion_.feasibility_only) check_status();
    if (!claims_a_point_ && !answer_.ray) {
      if (!instance_.claims) judge_status_without_ray();
      return grade_;
    }

    // The instance is checked in the same pass, so that its faults are not taken for the solver's.
    const std::optional<verify::PrescribedSpectrum> no_spectrum;
    verify::InvariantsOfQ q(scan_, no_spectrum, sums);
    verify::MatrixChecksums a(scan_, store::matrix_a, sums);
    if (claims_a_point_) {
      const verify::Point point = criterion_.feasibility_only ? verify::Point{answer_.point.x} : answer_.point;
      const bool with_multipliers = !criterion_.feasibility_only && has_multipliers(instance_, point);
      const Assessment found = assess(scan_, point, with_multipliers, criterion_, {&q, &a});
      finish_instance_checks(q, sums);
      grade_.objective = found.kkt.objective() + instance_.objective_constant;
      record_assessment(found, grade_);
      if (criterion_.feasibility_only) return grade_;
      judge_convexity(q);
      judge_optimality(scan_, point, found, is_as_generated_, grade_);
    } else {
      const verify::RayMeasures found = answer_.status == Status::infeasible
                                            ? verify::measure_farkas_ray(scan_, answer_.ray, answer_.point.z, {&q, &a})
                                            : verify::measure_descent_ray(scan_, answer_.ray, {&q, &a});
      finish_instance_checks(q, sums);
      judge_ray(found);
    }
    return grade_;
  }

 private:
  /// Lists `name` in the grade if it failed or is undecided, with `reason` as a hint or a note.
  void record_outcome(Outcome outcome, const std::string& name, const std::string& reason = "") {
    if (outcome == Outcome::passed) return;
    std::vector<std::string>& names = outcome == Outcome::failed ? grade_.failed : grade_.undecided;
    if (std::ranges::count(names, name) == 0) names.push_back(name);
    if (!reason.empty()) (outcome == Outcome::failed ? grade_.hints : grade_.notes).push_back(reason);
  }

  [[noreturn]] void refuse_instance(const std::string& fault) const {
    throw InputError(scan_.source().name() + ": " + fault);
  }

  // Fails the grade for a NaN or an infinity. Beside a ray, solvers leave NaN or a placeholder in the vectors that are
  // no part of the certificate, so those are skipped.
  bool answer_is_finite() {
    const auto check = [&](const char* name, const verify::VectorReader& vector, bool of_rows) {
      const Index bad = vector ? verify::find_non_finite(scan_, of_rows ? instance_.m : instance_.n, vector) : -1;
      if (bad < 0) return;
      const std::string own =
          verify::fetch_names(scan_, {of_rows ? verify::Place::row(bad) : verify::Place::variable(bad)})[0];
      record_outcome(
          Outcome::failed, "finite",
          fmt::format("{} of {} is NaN or infinite", verify::with_name(fmt::format("entry {}", bad), own), name));
    };
    if (claims_a_point_) check("x", answer_.point.x, false);
    if (!criterion_.feasibility_only) {
      const bool infeasible = answer_.status == Status::infeasible;
      if (claims_a_point_) check("lambda", answer_.point.lambda, true);
      if (claims_a_point_ || (infeasible && answer_.ray)) check("z", answer_.point.z, false);
      check("the ray", answer_.ray, infeasible);
    }
    if (!grade_.failed.empty()) grade_.far_off = "finite";
    return grade_.failed.empty();
  }

  void check_status() {
    if (!instance_.claims || instance_.claims->status == answer_.status) return;
    const Status truth = instance_.claims->status;
    fail_status(truth == Status::optimal ? "has an optimum" : std::string("is ") + name_of(truth));
  }

  void fail_status(const std::string& truth) {
    record_outcome(Outcome::failed, "status",
                   fmt::format("the answer says {}, but the instance {}", stated_status(), truth));
  }

  const char* stated_status() const {
    return answer_.may_mean_either ? "infeasible or unbounded" : name_of(answer_.status);
  }

  // With no ray and no known answer, "infeasible" or "unbounded" can only be refuted.
  void judge_status_without_ray() {
    if (answer_.status == Status::infeasible) {
      if (find_a_feasible_point() == Reference::Kind::upper_bound) return fail_status("has a feasible point");
    } else {
      const Reference::Kind found = solve_for_reference(scan_, {}, most_variables_to_solve).kind;
      if (found == Reference::Kind::optimum) return fail_status("has a point that meets the KKT conditions");
      if (found == Reference::Kind::infeasible && !answer_.may_mean_either) return fail_status("is infeasible");
    }
    record_outcome(
        Outcome::undecided, "status",
        fmt::format("the answer says {}, but has no ray, and the instance has no known answer", stated_status()));
  }

  /// Concludes the checks of Q and the checksums, once the pass over the matrices is done. Throws AsymmetricQ.
  void finish_instance_checks(verify::InvariantsOfQ& q, verify::Checksums& sums) {
    std::vector<Check> checks;
    q.conclude(checks);
    if (!q.symmetric()) throw AsymmetricQ{};
    scan_.ranks().sum(sums.values);
    const std::optional<Check> checksums = verify::judge_checksums(instance_, sums);
    has_changed_ = checksums && !checksums->passed;
    if (has_changed_) grade_.hints.push_back("the instance's own answer may no longer hold; " + checksums->detail);
    is_as_generated_ = verify::is_generated(instance_) && !has_changed_;
  }

  void judge_convexity(const verify::InvariantsOfQ& q) {
    const bool is_claimed = is_as_generated_ && instance_.claims.value_or(Claims{}).zero_eigenvalues;
    const verify::Convexity found =
        verify::test_convexity(scan_, q, is_claimed ? verify::brief_effort : verify::ConvexityEffort{});
    grade_.convexity = verify::word_for(found.outcome);
    if (found.outcome == verify::Convexity::Outcome::refuted)
      record_outcome(Outcome::failed, "convexity", found.detail);
    if (found.outcome == verify::Convexity::Outcome::undecided)
      record_outcome(Outcome::undecided, "convexity", found.detail);
    if (found.outcome == verify::Convexity::Outcome::assumed) grade_.notes.push_back(found.detail);
  }

  // A ray has no natural length, so its absolute residual is that of the ray scaled to a largest entry of 1.
  void judge_ray(const verify::RayMeasures& found) {
    const verify::Worst& worst = found.worse().absolute;
    const double absolute = verify::safe_ratio(worst.value, found.length);
    const Figure figure{absolute, absolute == 0 ? 0 : absolute / found.relative()};
    const Measure& measure = grade_.measures["certificate"] = {absolute, found.relative(), worst.place.text(), true,
                                                               figure.scaled_by(criterion_)};
    grade_.kkt_error = measure.figure;
    const bool is_known = instance_.claims && instance_.claims->status == answer_.status && !has_changed_;
    const verify::RayProof proof = is_known ? verify::judge_ray_slope(answer_.status, found)
                                            : verify::prove_ray(scan_, answer_.status, answer_.ray, found);
    // A solver's noise can flip the sign of the slope of a ray that is near a certificate.
    const bool is_saved = is_known && proof.outcome == Outcome::failed &&
                          verify::prove_ray(scan_, answer_.status, answer_.ray, found).outcome == Outcome::passed;
    if (!is_saved) record_outcome(proof.outcome, "certificate", proof.detail);
    if (!(measure.figure <= criterion_.ray_tolerance)) record_outcome(Outcome::failed, "certificate");
    if (answer_.status == Status::unbounded) require_a_feasible_point(is_known || !grade_.failed.empty());
  }

  // Unboundedness needs a feasible point: an infeasible problem can have a ray of descent too, and an x can hide a
  // contradiction within the tolerance.
  void require_a_feasible_point(bool only_report) {
    const verify::VectorReader& x = answer_.point.x;
    std::optional<Figure> violation;
    if (x && verify::find_non_finite(scan_, instance_.n, x) < 0) {
      const verify::Residual found = verify::measure_feasibility(scan_, x);
      violation = Figure::from(found);
      grade_.measures["primal_residual"] = measure_of(*violation, criterion_, found.absolute.place.text());
      grade_.measures["primal_residual"].graded = false;
    }
    if (only_report || (violation && violation->value + violation->error == 0)) return;
    const Reference::Kind found = find_a_feasible_point();
    if (found == Reference::Kind::infeasible) return fail_status("is infeasible");
    if (found == Reference::Kind::upper_bound) return;
    if (violation && violation->judge(criterion_) == Outcome::passed) {
      grade_.measures["primal_residual"].graded = true;
    } else {
      record_outcome(Outcome::undecided, "status",
                     "no feasible x was given and none could be found, so the instance may be infeasible");
    }
  }

  // The projection of 0 onto the bounds is tried first, since that works at any size.
  Reference::Kind find_a_feasible_point() {
    const auto nearest_to_zero = [lower = scan_.lower_bounds(), upper = scan_.upper_bounds()](Index first,
                                                                                              std::span<double> part) {
      std::vector<double> highs(part.size());
      lower(first, part);
      upper(first, highs);
      for (std::size_t k = 0; k < part.size(); ++k) part[k] = support::Sides{part[k], highs[k]}.projection_of(0);
    };
    const verify::Residual found = verify::measure_feasibility(scan_, nearest_to_zero);
    return found.absolute.value + found.error == 0 ? Reference::Kind::upper_bound : solve_for_a_point(scan_);
  }

  verify::Scan& scan_;
  const store::Description& instance_;
  const Answer& answer_;
  Criterion criterion_;
  Grade grade_;
  bool claims_a_point_;
  bool has_changed_ = false;  ///< The instance's checksums do not hold.
  bool is_as_generated_ = false;
};

Grade grade_with_symmetric_q(verify::Scan& scan, const Answer& answer, const Criterion& criterion) {
  try {
    return Grader(scan, answer, normalise_criterion(criterion)).grade();
  } catch (const AsymmetricQ&) {
    const verify::SymmetricProblem averaged = verify::symmetrise(scan.source(), scan.ranks());
    verify::Scan again = scan.for_source(*averaged.source);
    Grade grade = Grader(again, answer, normalise_criterion(criterion)).grade();
    grade.warnings = averaged.warnings;
    return grade;
  }
}

void name_worst_places(const verify::Scan& scan, Grade& grade) {
  std::vector<verify::Place> places;
  for (const auto& [name, measure] : grade.measures) places.push_back(verify::Place::from_text(measure.where));
  const std::vector<std::string> names = verify::fetch_names(scan, places);
  auto next = names.begin();
  for (auto& [name, measure] : grade.measures) measure.where_name = *next++;
}

/// Whether every failure is of a size that rounding the answer to so many digits can cause.
bool may_fail_by_rounding(const Grade& grade, int digits) {
  const double rounding = 2 * std::pow(10.0, 1 - digits);
  return digits > 0 && digits < 16 && std::ranges::all_of(grade.failed, [&](const std::string& name) {
           return grade.measures.contains(name) && grade.measures.at(name).relative <= rounding;
         });
}

}  // namespace

Grade grade_answer(verify::Scan& scan, const Answer& answer, const Criterion& criterion) {
  Grade grade = grade_with_symmetric_q(scan, answer, criterion);
  name_worst_places(scan, grade);
  if (grade.failed.empty()) return grade;
  if (may_fail_by_rounding(grade, answer.digits)) {
    grade.hints.push_back(fmt::format(
        "the file has only {} significant digits, and that rounding alone can cause these failures; have the solver "
        "write more, or use the relative criterion with a tolerance of 1e-{} or more",
        answer.digits, answer.digits - 2));
  } else {
    grade.hints.insert(grade.hints.end(), answer.failure_hints.begin(), answer.failure_hints.end());
  }
  return grade;
}

}  // namespace qpforge::detail::check
