#include "check/optimality.hpp"

#include <fmt/format.h>

#include "check/known_answer.hpp"
#include "check/sign_convention.hpp"

namespace qpforge::detail::check {
namespace {

using Kind = Reference::Kind;

/// A problem up to this size is solved in milliseconds, so even an answer that raises no doubt is compared with its
/// optimum.
constexpr Index most_variables_to_confirm = 300;

void note_if_far_off(const std::string& name, const Figure& figure, double& furthest, Grade& grade) {
  if (figure.mixed() <= furthest) return;
  furthest = figure.mixed();
  grade.far_off = name;
}

/// Decides whether a point is optimal. Small residuals alone can mislead, so its objective is also compared with a
/// Reference where one can be had.
class OptimalityJudge {
 public:
  OptimalityJudge(verify::Scan& scan, verify::Point point, const Assessment& found, bool is_trusted, Grade& grade)
      : scan_(scan),
        instance_(scan.description()),
        point_(std::move(point)),
        found_(found),
        is_trusted_(is_trusted),
        criterion_(grade.criterion),
        grade_(grade),
        has_multipliers_(has_multipliers(instance_, point_)) {}

  void judge() {
    explain_multipliers();
    // A gap that meets the tolerance only because its terms offset each other says little of x, which may still be
    // right.
    const bool only_offsets = grade_.failed == std::vector<std::string>{"complementarity"} &&
                              found_.kkt.gap.slackness <= objective_allowance(criterion_, found_.kkt.objective_scale);
    if (only_offsets) grade_.failed.clear();
    x_alone_ = !has_multipliers_;
    if (has_multipliers_ && grade_.failed.empty() &&
        (only_offsets || found_.multipliers_cancel || found_.outcome() == Outcome::undecided)) {
      set_multipliers_aside();
    }
    if (instance_.claims && instance_.claims->status == Status::optimal) use_the_known_answer();
    const bool is_convex = grade_.convexity == "proven" || grade_.convexity == "assumed";
    if (!is_known_ && grade_.failed.empty() && is_convex) seek_a_reference();
    if (reference_.kind == Kind::optimum || reference_.kind == Kind::upper_bound) judge_objective();
    if (is_known_) report_distances(scan_, point_, grade_);
    note_far_off();
  }

 private:
  void explain_multipliers() {
    if (!has_multipliers_) return;
    if (!point_.z && (instance_.has(store::Dataset::lb) || instance_.has(store::Dataset::ub))) {
      grade_.hints.emplace_back("no z was given, so one was fitted to x and lambda");
    }
    if (std::ranges::count(grade_.failed, "dual_residual") + std::ranges::count(grade_.failed, "multiplier_sign") == 0)
      return;
    if (const auto hint = sign_convention_hint(scan_, point_, found_.kkt)) grade_.hints.push_back(*hint);
  }

  /// Ignores the answer's multipliers from here on, and grades x by its feasibility and its objective.
  void set_multipliers_aside() {
    x_alone_ = true;
    grade_.notes.emplace_back(
        "the multipliers meet the criterion only through terms that cancel, so x was graded alone");
    std::erase_if(grade_.undecided,
                  [](const std::string& name) { return name != "primal_residual" && name != "convexity"; });
    for (auto& [name, measure] : grade_.measures) measure.graded &= name == "primal_residual";
  }

  void use_the_known_answer() {
    reference_ = claimed_optimum(instance_);
    if (instance_.has(store::Dataset::x) && needs_the_known_point()) {
      reference_ = evaluate_known_answer(scan_, is_trusted_, criterion_.tolerance);
      if (reference_.kind == Kind::unknown) {
        grade_.notes.emplace_back("the instance's own answer does not meet the KKT conditions, so it was not used");
      }
    }
    is_known_ = reference_.kind == Kind::optimum;
    if (reference_.uncertainty > criterion_.tolerance && !criterion_.relative) {
      grade_.notes.push_back(
          fmt::format("the instance's optimal value is sure only to within {:.2g}", reference_.uncertainty));
    }
  }

  // Evaluating the instance's own x takes another pass, so the claimed value serves wherever it can.
  bool needs_the_known_point() const {
    if (reference_.kind == Kind::unknown) return true;
    const double lost = 2 * verify::unit_roundoff * std::abs(instance_.objective_constant);
    if (lost > 0 && (found_.kkt.is_final || 100 * lost > criterion_.tolerance)) return true;
    if (!grade_.failed.empty()) return false;
    return objective_outcome() != Outcome::passed || (!is_trusted_ && (x_alone_ || found_.is_doubtful));
  }

  /// Computes a reference for an instance with no usable answer of its own, by fitted multipliers and the reference
  /// solver.
  void seek_a_reference() {
    if (!x_alone_ && rests_on_wrong_signs(scan_, point_, found_, criterion_)) set_multipliers_aside();
    bool is_doubtful = found_.is_doubtful;
    const Reference descent = x_alone_ ? fit_multipliers(is_doubtful) : Reference{};
    const bool is_needed = x_alone_ || is_doubtful;
    reference_ = solve_for_reference(scan_, point_.x, is_needed ? most_variables_to_solve : most_variables_to_confirm);
    if (reference_.kind == Kind::infeasible) {
      (is_doubtful ? grade_.failed : grade_.undecided).emplace_back("status");
      grade_.hints.emplace_back("x meets the constraints to the tolerance, but the instance is proven infeasible");
      return;
    }
    if (reference_.kind == Kind::unknown) reference_ = descent;
    // A reference that was not needed can only fail an answer.
    if (!is_needed && reference_.kind != Kind::unknown && objective_outcome() == Outcome::undecided) reference_ = {};
    if (!is_needed || reference_.kind == Kind::optimum) return;
    if (reference_.kind == Kind::upper_bound && objective_outcome() == Outcome::failed) return;
    grade_.undecided.emplace_back("optimality");
    grade_.notes.emplace_back(
        x_alone_ ? "no multipliers that prove x optimal were found, and no better point either"
                 : "a residual is small only beside much larger terms, and no optimum was found to compare x with");
  }

  /// Fits multipliers to x, and grades with them if they meet the criterion. Returns the value that a step of descent
  /// from x reaches.
  Reference fit_multipliers(bool& is_doubtful) {
    const auto accept = [&](const verify::VectorReader& lambda) {
      scan_.begin_phase("checking fitted multipliers", 1, 1);
      const Assessment fitted = assess(scan_, {point_.x, lambda}, true, criterion_);
      if (fitted.outcome() != Outcome::passed || fitted.multipliers_cancel) return false;
      x_alone_ = false;
      is_doubtful = fitted.is_doubtful;
      record_assessment(fitted, grade_);
      grade_.notes.emplace_back("the multipliers were fitted to x");
      return true;
    };
    if (instance_.m == 0 && accept({})) return {};  // measure_kkt() fits z itself, at any size.
    const FittedMultipliers fit = fit_on_root(scan_, point_.x);
    if (fit.lambda && instance_.m > 0) accept(fit.lambda);
    return fit.descent;
  }

  /// The distance of the objective from the reference, less the `uncertainty` that is allowed.
  Figure objective_figure(double uncertainty) const {
    verify::Total difference = twice_objective_;
    difference.subtract(reference_.twice_value);
    const double above = difference.value() / 2;
    const double distance = reference_.kind == Kind::upper_bound ? above : std::abs(above);
    const double optimal = reference_.twice_value.value() / 2;
    const double constant = instance_.objective_constant;
    const bool by_values = is_solver_criterion(criterion_);
    return {std::isnan(distance) ? support::no_limit : std::max(distance - uncertainty, 0.0),
            by_values && x_alone_ ? std::abs(optimal + constant) + std::abs(optimal + above + constant)
                                  : std::max(found_.kkt.objective_size, std::abs(optimal)),
            objective_error_ + reference_.error};
  }

  // The size at x counts only up to the size at the optimum, since an x far along a flat direction has any size.
  Outcome objective_outcome() const {
    const Figure figure = objective_figure(reference_.uncertainty);
    const double size =
        std::min(std::max(found_.kkt.objective_size, std::abs(reference_.twice_value.value() / 2)), reference_.size);
    const Outcome within_reason =
        verify::compare(figure.value, figure.error, objective_allowance(criterion_, size, found_.kkt.objective_size));
    if (!x_alone_ || within_reason == Outcome::failed) return within_reason;
    const Outcome within_tolerance = figure.judge(criterion_);
    return within_tolerance == Outcome::passed ? within_reason : within_tolerance;
  }

  void sum_objective_accurately(const verify::VectorReader& x, verify::Total& twice_value, double& error) {
    scan_.begin_phase("summing accurately", 1, 1);
    const verify::KktMeasures accurate = verify::measure_kkt(scan_, {.x = x}, verify::Precision::accurate);
    twice_value = accurate.twice_objective;
    error = accurate.objective_error;
  }

  void judge_objective() {
    if (grade_.failed.empty() && objective_outcome() == Outcome::undecided) {
      if (!found_.kkt.is_final) sum_objective_accurately(point_.x, twice_objective_, objective_error_);
      if (is_known_ && reference_.error > 0)
        sum_objective_accurately(scan_.vector(store::Dataset::x), reference_.twice_value, reference_.error);
    }
    const Outcome outcome = objective_outcome();
    const bool is_exceeded =
        outcome != Outcome::passed && (grade_.failed.empty() || (x_alone_ && outcome == Outcome::failed));
    if (reference_.kind == Kind::upper_bound && outcome != Outcome::failed) return;
    Measure& measure = grade_.measures["objective_error"] = measure_of(objective_figure(0), criterion_);
    measure.figure = objective_figure(reference_.uncertainty).scaled_by(criterion_);
    measure.graded = x_alone_ || is_exceeded;
    if (x_alone_) grade_.kkt_error = std::max(grade_.measures["primal_residual"].figure, measure.figure);
    if (!is_exceeded) return;
    (outcome == Outcome::failed ? grade_.failed : grade_.undecided).emplace_back("objective_error");
    if (x_alone_ && is_known_) return;
    grade_.hints.push_back(fmt::format(
        "{} {}", reference_.kind == Kind::optimum ? "the optimal value is" : "a feasible point has the objective",
        reference_.twice_value.value() / 2 + instance_.objective_constant));
  }

  // Sets Grade::far_off. The gap does not count: a tiny multiplier on a bound of 1e20 is enough to ruin it, and that
  // misleads nobody.
  void note_far_off() {
    if (grade_.failed.empty()) return;
    double furthest = far_off_level(criterion_);
    for (const Assessment::Entry& entry : found_.entries) {
      if (entry.outcome == Outcome::failed && !entry.is_of_the_gap()) {
        note_if_far_off(entry.name, entry.figure, furthest, grade_);
      }
    }
    if (grade_.measures.contains("objective_error")) {
      note_if_far_off("objective_error", objective_figure(reference_.uncertainty), furthest, grade_);
    }
  }

  verify::Scan& scan_;
  const store::Description& instance_;
  verify::Point point_;
  const Assessment& found_;
  bool is_trusted_;
  Criterion criterion_;
  Grade& grade_;
  bool has_multipliers_;
  bool x_alone_ = false;  ///< No usable multipliers prove x optimal, so its objective must meet the tolerance.
  Reference reference_;
  bool is_known_ = false;  ///< The reference is the instance's own answer.
  verify::Total twice_objective_ = found_.kkt.twice_objective;
  double objective_error_ = found_.kkt.objective_error;
};

}  // namespace

void record_assessment(const Assessment& found, Grade& grade) {
  double largest = 0;
  for (const auto& [name, measure, figure, outcome] : found.entries) {
    grade.measures[name] = measure;
    if (outcome != Outcome::passed) (outcome == Outcome::failed ? grade.failed : grade.undecided).emplace_back(name);
    if (measure.graded && name != "complementarity") largest = std::max(largest, measure.figure);
  }
  grade.kkt_error = largest;
}

void judge_optimality(verify::Scan& scan, const verify::Point& point, const Assessment& found, bool is_trusted,
                      Grade& grade) {
  OptimalityJudge(scan, point, found, is_trusted, grade).judge();
}

}  // namespace qpforge::detail::check
