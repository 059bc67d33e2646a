#include "check/solver_file.hpp"

#include <fmt/format.h>

#include "check/sign_convention.hpp"
#include "support/units.hpp"
#include "text/lines.hpp"
#include "verify/integrity.hpp"

namespace qpforge::detail::check {
namespace {

using solutions::Conclusion;

verify::Point with_opposite_multipliers(const verify::Point& point, const store::Description& instance) {
  return {point.x, negate_range(point.lambda, {0, instance.m}), negate_range(point.z, {0, instance.n})};
}

verify::KktMeasures measure_roughly(verify::Scan& scan, const verify::Point& point) {
  return verify::measure_kkt(scan, point, verify::Precision::rounded);
}

bool fits_far_better_negated(verify::Scan& scan, const verify::Point& point) {
  const auto misfit_of = [&](const verify::Point& one) {
    const verify::KktMeasures found = measure_roughly(scan, one);
    // A fitted z can absorb any gradient, and then only the gap tells the signs apart.
    return std::max({found.stationarity.absolute.value, found.sign.absolute.value, std::abs(found.gap.value)});
  };
  return misfit_of(with_opposite_multipliers(point, scan.description())) < misfit_of(point) / 20;
}

/// How the objective that a file states compares with ours at its x.
struct StatedObjective {
  double ours = 0;
  bool is_ours = true;
  bool is_negated = true;
};

StatedObjective compare_objective(verify::Scan& scan, const SharedSolverAnswer& file) {
  if (!file.facts.objective) return {};
  const verify::KktMeasures found = measure_roughly(scan, {.x = file.x.read});
  const double constant = scan.description().objective_constant;
  const double ours = found.objective() + constant;
  // Files round their numbers to 6 digits, and SCIP's objective is a variable that meets its row to a tolerance.
  const double allowance = 1e-4 * (1 + found.objective_size + std::abs(constant));
  return {ours, !(std::abs(*file.facts.objective - ours) > allowance),
          !(std::abs(*file.facts.objective + ours) > allowance)};
}

Status status_for(Conclusion conclusion, const store::Description& instance) {
  if (conclusion == Conclusion::optimal || conclusion == Conclusion::stopped) return Status::optimal;
  if (conclusion == Conclusion::infeasible) return Status::infeasible;
  const bool is_known_infeasible = instance.claims && instance.claims->status == Status::infeasible;
  return conclusion == Conclusion::infeasible_or_unbounded && is_known_infeasible ? Status::infeasible
                                                                                  : Status::unbounded;
}

}  // namespace

Answer translate_solver_answer(const SharedSolverAnswer& file, const std::string& path, verify::Scan& scan) {
  const store::Description& instance = scan.description();
  const Conclusion conclusion = solutions::parse_conclusion(file.status);
  Answer answer{.status = status_for(conclusion, instance),
                .point = {file.x.read},
                .may_mean_either = conclusion == Conclusion::infeasible_or_unbounded,
                .digits = file.facts.digits};
  if (answer.status != Status::optimal) return answer;
  if (conclusion == Conclusion::stopped) {
    answer.notes.push_back(fmt::format("the solver's status is {}, and its last point was taken for the answer",
                                       text::excerpt(file.status)));
  }

  const bool has_multipliers = file.row_duals.read || file.reduced_costs.read;
  // `export` always writes a minimum, and only a user's problem can have been a maximum that `import` negated.
  const bool may_be_maximum = has_multipliers && !verify::is_generated(instance);
  const bool may_be_cut = file.facts.unlisted > 0 && conclusion == Conclusion::optimal;
  const StatedObjective stated = may_be_maximum || may_be_cut ? compare_objective(scan, file) : StatedObjective{};
  if (may_be_cut && !stated.is_ours && !stated.is_negated) {
    throw InputError(
        fmt::format("{}: it is cut short or incomplete, or the solver read another problem: it states the objective "
                    "{}, but that is {:.9g} "
                    "with 0 for the variables that it does not list",
                    path, file.facts.objective.value_or(0), stated.ours));
  }
  if (file.facts.unlisted > 0) {
    answer.failure_hints.push_back(
        fmt::format("the file leaves out {} of the variables, which were taken for 0; if it is cut short, they are not",
                    support::format_count(file.facts.unlisted)));
  }

  const verify::Point of_a_maximum{file.x.read, file.row_duals.read, file.reduced_costs.read};
  answer.point = with_opposite_multipliers(of_a_maximum, instance);
  if (may_be_maximum &&
      (stated.is_ours != stated.is_negated ? stated.is_negated : fits_far_better_negated(scan, answer.point))) {
    answer.point = of_a_maximum;
    answer.notes.emplace_back("the multipliers were read as those of a maximum, whose objective is minus this one");
  }
  return answer;
}

void adopt_cupdlpx_signs(const AnswerFiles& files, verify::Scan& scan, Answer& answer) {
  if (!files.main.ends_with("_primal_solution.txt")) return;
  answer.digits = 10;
  if (!files.lambda.value_or("").ends_with("_dual_solution.txt") || !fits_far_better_negated(scan, answer.point))
    return;
  answer.point = with_opposite_multipliers(answer.point, scan.description());
  answer.notes.emplace_back("the multipliers were negated, since the files are cuPDLPx's and have its signs");
}

std::optional<std::string> ranged_rows_hint(verify::Scan& scan, Index surplus) {
  const store::Description& instance = scan.description();
  if (surplus <= 0 || surplus > instance.m - instance.equalities || !instance.has(store::Dataset::b_lower))
    return std::nullopt;
  Index ranged = 0;
  scan.for_each_entry(instance.m, {scan.lower_sides(), scan.upper_sides()},
                      [&](Index, Index, double lower, double upper) {
                        ranged += std::isfinite(lower) && std::isfinite(upper) && lower != upper ? 1 : 0;
                      });
  scan.ranks().sum({&ranged, 1});
  if (ranged != surplus) return std::nullopt;
  return fmt::format(
      "Gurobi adds a variable for each ranged row, and this instance has {} of those; if the vector is Gurobi's, keep "
      "its first {} entries, or give its .sol or .json file",
      support::format_count(ranged), support::format_count(instance.n));
}

}  // namespace qpforge::detail::check
