#include "check/grade_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "check/grade.hpp"
#include "support/table.hpp"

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
  if (grade.passed()) return fmt::format("The answer ({}) passed at {}\n", name_of(grade.status), limit);
  return fmt::format("The answer FAILED at {}: {}\n", limit,
                     with_spaces(fmt::to_string(fmt::join(grade.failed, ", "))));
}

}  // namespace

std::string grade_text(const Grade& grade) {
  std::string text = grade.measures.empty() ? "" : support::table_heading();
  for (const char* name : measure_names) {
    if (!grade.measures.contains(name)) continue;
    const Measure& measure = grade.measures.at(name);
    const char* verdict = std::ranges::count(grade.failed, name) > 0 ? "FAILED" : measure.graded ? "ok" : "";
    text += support::table_row(verdict, with_spaces(name), support::table_figure(measure.absolute),
                               support::table_figure(measure.relative),
                               measure.where.empty() ? "" : "worst at " + measure.where);
  }
  if (grade.objective) text += fmt::format("Objective: {}\n", *grade.objective);
  for (const std::string& hint : grade.hints) text += fmt::format("Hint: {}\n", hint);
  for (const std::string& note : grade.notes) text += fmt::format("Note: {}\n", note);
  return text + verdict_of(grade);
}

}  // namespace qpforge::detail::check
