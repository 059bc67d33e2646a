#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "check/grade.hpp"
#include "cli/command.hpp"
#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "cli/table.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"
#include "verify/verification.hpp"

namespace qpforge::detail::cli {
namespace {

constexpr const char* check_examples = R"(Examples:
  qpforge check problem.h5 solution.h5
  qpforge check problem.h5 x.txt --lambda y.txt --tolerance 1e-9
  mpirun -n 4 qpforge check big.h5 x.npy --lambda y.npy --relative

SOLUTION is an HDF5 file with a /solution group, or text or .npy that holds x, which lambda and
then z may follow. The signs are those of Qx + p + A'lambda + z = 0, with lambda and z <= 0 at
a lower side or bound, and >= 0 at an upper one, as in Ax <= b.

Exit status 0 means that the primal residual, the dual residual, the duality gap and the
multipliers' signs are within the tolerance or, for x alone, the primal residual and the objective.
An optimum also needs a convex Q, and a ray must be near an exact certificate.
)";

check::Criterion criterion_from(const Arguments& arguments) {
  check::Criterion criterion{.relative = arguments.has("relative")};
  if (const auto text = arguments.value("tolerance")) {
    criterion.tolerance = criterion.ray_tolerance = text::parse_real(*text).value_or(-1);
    if (criterion.tolerance < 0) {
      throw InputError(
          fmt::format("--tolerance is {}; allowed: a number from 0 up, such as 1e-6", text::excerpt(*text)));
    }
  }
  return criterion;
}

const char* name_of(check::Criterion criterion) { return criterion.relative ? "relative" : "absolute"; }

Json grade_as_json(const check::Grade& grade, check::Criterion criterion, Status status,
                   const std::optional<Claims>& claims) {
  Json object{{"passed", grade.failed.empty()},
              {"tolerance", criterion.tolerance},
              {"ray_tolerance", criterion.ray_tolerance},
              {"criterion", name_of(criterion)},
              {"status", name_of(status)},
              {"expected_status", claims ? Json(name_of(claims->status)) : Json()},
              {"objective", or_null(grade.objective)},
              {"expected_objective", claims ? Json(claims->objective) : Json()}};
  for (const char* name : check::measure_names) object[name] = nullptr;
  for (const auto& [name, measure] : grade.measures) {
    object[name] = {{"absolute", measure.absolute},
                    {"relative", measure.relative},
                    {"where", measure.where.empty() ? Json() : Json(measure.where)}};
  }
  object["convexity"] = grade.convexity ? Json(verify::word_for(*grade.convexity)) : Json();
  object["failed"] = grade.failed;
  object["hints"] = grade.hints;
  object["notes"] = grade.notes;
  return object;
}

std::string with_spaces(std::string name) {
  std::ranges::replace(name, '_', ' ');
  return name;
}

void print_grade(const check::Grade& grade, check::Criterion criterion, Status status) {
  if (!grade.measures.empty()) print_table_heading();
  for (const char* name : check::measure_names) {
    if (!grade.measures.contains(name)) continue;
    const check::Measure& measure = grade.measures.at(name);
    const char* verdict = std::ranges::count(grade.failed, name) > 0 ? "FAILED" : measure.graded ? "ok" : "";
    print_table_row(verdict, with_spaces(name), table_figure(measure.absolute), table_figure(measure.relative),
                    measure.where.empty() ? "" : "worst at " + measure.where);
  }
  if (grade.objective) fmt::print("Objective: {}\n", *grade.objective);
  for (const std::string& hint : grade.hints) fmt::print("Hint: {}\n", hint);
  for (const std::string& note : grade.notes) fmt::print("Note: {}\n", note);
  std::string limit = fmt::format("the {} tolerance {}", name_of(criterion), criterion.tolerance);
  if (grade.measures.contains("certificate") && criterion.ray_tolerance != criterion.tolerance) {
    limit += fmt::format(" ({} for the ray)", criterion.ray_tolerance);
  }
  if (grade.failed.empty()) {
    fmt::print("The answer ({}) passed at {}\n", name_of(status), limit);
  } else {
    fmt::print("The answer FAILED at {}: {}\n", limit, with_spaces(fmt::to_string(fmt::join(grade.failed, ", "))));
  }
}

ExitStatus run_check(const Arguments& arguments, const parallel::Communicator& world) {
  const check::Criterion criterion = criterion_from(arguments);
  const auto instance = verify::open_together(arguments.operands[0], world);
  const check::Answer answer = check::open_answer(
      {arguments.operands[1], arguments.value("lambda"), arguments.value("z")}, instance->description(), world);
  ProgressDisplay progress(world.is_root());
  verify::Scan scan(*instance, world, progress.listener());
  const check::Grade grade = check::grade_answer(scan, answer, criterion);
  progress.clear();
  if (world.is_root() && arguments.json()) {
    print_json(grade_as_json(grade, criterion, answer.status, instance->description().claims));
  } else if (world.is_root()) {
    print_grade(grade, criterion, answer.status);
  }
  return grade.failed.empty() ? exit_fine : exit_check_failed;
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .summary = "grade a solver's answer to an instance",
          .operands = {"FILE.h5", "SOLUTION"},
          .flags = {{"lambda", "FILE", "the multipliers of A's rows, as text or .npy; z may follow them"},
                    {"z", "FILE", "the multipliers of the bounds (fitted to x and lambda if not given)"},
                    {"tolerance", "T", "the largest residual that passes (1e-6, and 1e-3 for a ray)"},
                    {"relative", "", "hold the relative figures to the tolerance, not the absolute ones"}},
          .epilogue = check_examples,
          .run = run_check};
}

}  // namespace qpforge::detail::cli
