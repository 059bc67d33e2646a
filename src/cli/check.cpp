#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "check/criterion.hpp"
#include "check/grade.hpp"
#include "cli/command.hpp"
#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "formats/import.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"

namespace qpforge::detail::cli {
namespace {

constexpr const char* check_examples = R"(Examples:
  qpforge check problem.h5 solution.h5
  qpforge check model.mps highs.sol
  qpforge check problem.h5 x.txt --lambda y.txt --tolerance 1e-9
  mpirun -n 4 qpforge check big.h5 x.npy --lambda y.npy --criterion pdlp

FILE is an instance, or anything that import reads. SOLUTION may be compressed, and is one of:
  - the solution file of HiGHS, Gurobi, CPLEX, SCIP, Clp or cuOpt, or cuPDLPx's NAME_summary.txt;
  - any list of names with values, in any order;
  - text or .npy that holds x, which lambda and then z may follow;
  - an HDF5 file with a /solution group.
A solver's file is read with that solver's signs. Otherwise they are those of
Qx + p + A'lambda + z = 0, with lambda and z <= 0 at a lower side or bound, and >= 0 at an upper
one, as in Ax <= b.

Exit status 0 means that the answer passed: it meets the criterion, agrees with the known optimum,
and Q is convex; or its ray proves that there is no optimum. 1 means that it failed, and 4 that it
could be neither proven nor refuted.
)";

Criterion criterion_from(const Arguments& arguments) {
  Criterion criterion{.relative = arguments.has("relative"), .feasibility_only = arguments.has("feasibility-only")};
  if (const auto name = arguments.value("criterion")) {
    criterion.name = check::criterion_named(*name);
    if (criterion.relative && *name != "relative") throw InputError("give either --relative or --criterion " + *name);
  }
  if (const auto text = arguments.value("tolerance")) {
    criterion.tolerance = criterion.ray_tolerance = text::parse_real(*text).value_or(-1);
    if (criterion.tolerance < 0) {
      throw InputError(
          fmt::format("--tolerance is {}; allowed: a number from 0 up, such as 1e-6", text::excerpt(*text)));
    }
  }
  return criterion;
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json grade_as_json(const Grade& grade, const std::optional<Claims>& claims) {
  Json object{{"passed", grade.passed()},
              {"outcome", name_of(grade.outcome())},
              {"tolerance", grade.criterion.tolerance},
              {"ray_tolerance", grade.criterion.ray_tolerance},
              {"criterion", check::word_for(grade.criterion)},
              {"kkt_error", or_null(grade.kkt_error)},
              {"status", name_of(grade.status)},
              {"expected_status", claims ? Json(name_of(claims->status)) : Json()},
              {"objective", or_null(grade.objective)},
              {"expected_objective", claims ? Json(claims->objective) : Json()}};
  for (const char* name : check::measure_names) object[name] = nullptr;
  for (const auto& [name, measure] : grade.measures) {
    object[name] = {{"absolute", measure.absolute},
                    {"relative", measure.relative},
                    {"figure", measure.figure},
                    {"graded", measure.graded},
                    {"where", text_or_null(measure.where)},
                    {"where_name", text_or_null(measure.where_name)}};
  }
  object["convexity"] = or_null(grade.convexity);
  object["failed"] = grade.failed;
  object["undecided"] = grade.undecided;
  object["far_off"] = or_null(grade.far_off);
  object["hints"] = grade.hints;
  object["notes"] = grade.notes;
  return object;
}

ExitStatus run_check(const Arguments& arguments, const parallel::Communicator& world) {
  const Criterion criterion = criterion_from(arguments);
  const formats::OpenedProblem opened = formats::open_problem(arguments.operands[0], world);
  if (world.is_root()) print_warnings(opened.warnings);
  const auto& instance = opened.source;
  const check::Answer answer =
      check::open_answer({arguments.operands[1], arguments.value("lambda"), arguments.value("z")}, *instance, world);
  ProgressDisplay progress(world.is_root());
  verify::Scan scan(*instance, world, progress.listener());
  const Grade grade = check::grade_answer(scan, answer, criterion);
  progress.clear();
  if (world.is_root()) print_warnings(grade.warnings);
  if (world.is_root() && arguments.json()) {
    print_json(grade_as_json(grade, instance->description().claims));
  } else if (world.is_root()) {
    fmt::print("{}", grade.text());
  }
  return exit_status_of(grade.outcome());
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .summary = "grade a solver's answer to an instance",
          .operands = {"FILE", "SOLUTION"},
          .flags = {{"lambda", "FILE", "the multipliers of A's rows: names with values, or a vector that z may follow"},
                    {"z", "FILE", "the multipliers of the bounds (fitted to x and lambda if not given)"},
                    {"tolerance", "T", "the largest residual that passes (1e-6, and 1e-3 for a ray)"},
                    {"criterion", "NAME",
                     "how residuals are scaled: absolute, attainable, relative, mixed, pdlp or osqp (absolute)"},
                    {"relative", "", "short for --criterion relative: each residual over the size of its terms"},
                    {"feasibility-only", "", "grade only whether x meets the constraints"}},
          .epilogue = check_examples,
          .run = run_check};
}

}  // namespace qpforge::detail::cli
