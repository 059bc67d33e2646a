#include "check/grade_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "check/criterion.hpp"
#include "check/grade.hpp"
#include "support/table.hpp"
#include "verify/place_names.hpp"

namespace qpforge::detail::check {
namespace {

std::string with_spaces(std::string name) {
  std::ranges::replace(name, '_', ' ');
  return name;
}

std::string verdict_of(const Grade& grade) {
  const Criterion& criterion = grade.criterion;
  std::string limit = fmt::format("the {} tolerance {}", word_for(criterion), criterion.tolerance);
  if (grade.measures.contains("certificate") && criterion.ray_tolerance != criterion.tolerance) {
    limit += fmt::format(" ({} for the ray)", criterion.ray_tolerance);
  }
  if (grade.passed() && criterion.feasibility_only) return fmt::format("The answer is feasible at {}\n", limit);
  if (grade.passed()) return fmt::format("The answer ({}) passed at {}\n", name_of(grade.status), limit);
  const bool failed = grade.outcome() == Outcome::failed;
  return fmt::format("The answer {} at {}: {}\n", failed ? "FAILED" : "is UNDECIDED", limit,
                     with_spaces(fmt::to_string(fmt::join(failed ? grade.failed : grade.undecided, ", "))));
}

}  // namespace

std::string grade_text(const Grade& grade) {
  const bool is_in_no_column = grade.criterion.name != Criterion::Name::absolute && !grade.criterion.relative;
  std::string text = grade.measures.empty() ? "" : support::table_heading();
  for (const char* name : measure_names) {
    if (!grade.measures.contains(name)) continue;
    const Measure& measure = grade.measures.at(name);
    const Outcome outcome = std::ranges::count(grade.failed, name) > 0      ? Outcome::failed
                            : std::ranges::count(grade.undecided, name) > 0 ? Outcome::undecided
                                                                            : Outcome::passed;
    std::vector<std::string> details;
    if (is_in_no_column && measure.graded)
      details.push_back(support::table_figure(measure.figure) + " by the criterion");
    if (!measure.where.empty()) details.push_back("worst at " + verify::with_name(measure.where, measure.where_name));
    text += support::table_row(measure.graded ? support::table_verdict(outcome) : "", with_spaces(name),
                               support::table_figure(measure.absolute), support::table_figure(measure.relative),
                               fmt::to_string(fmt::join(details, ", ")));
  }
  if (is_in_no_column && grade.kkt_error)
    text += fmt::format("KKT error: {}\n", support::table_figure(grade.kkt_error));
  if (grade.objective) text += fmt::format("Objective: {}\n", *grade.objective);
  for (const std::string& hint : grade.hints) text += fmt::format("Hint: {}\n", hint);
  for (const std::string& note : grade.notes) text += fmt::format("Note: {}\n", note);
  return text + verdict_of(grade);
}

}  // namespace qpforge::detail::check
