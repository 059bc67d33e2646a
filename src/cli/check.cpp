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

Criterion parse_criterion(const Arguments& arguments) {
  Criterion criterion{.relative = arguments.has("relative"), .feasibility_only = arguments.has("feasibility-only")};
  if (const auto name = arguments.value("criterion")) {
    criterion.name = check::parse_criterion_name(*name);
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
  const Criterion criterion = parse_criterion(arguments);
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

Help check_help() {
  return {.purpose =
              "Grade a solver's answer to a problem, by its KKT residuals and against the known\n"
              "optimum. FILE is an instance, or any problem that 'qpforge import' reads, and\n"
              "SOLUTION is a solver's solution file, a list of names with values, or a vector.\n"
              "The exit status is 0 if the answer passes, 1 if it fails, and 4 if undecided.\n",
          .examples =
              "qpforge check small.h5 answer.h5\n"
              "qpforge check model.mps highs.sol\n"
              "qpforge check small.h5 x.txt --lambda y.txt --tolerance 1e-9\n",
          .more_examples = "mpirun -n 4 qpforge check big.h5 x.npy --lambda y.npy --criterion pdlp\n",
          .notes =
              "SOLUTION may be compressed, and is one of:\n"
              "  - the solution file of HiGHS, Gurobi, CPLEX, SCIP, Clp or cuOpt, or the file\n"
              "    NAME_summary.txt of cuPDLPx;\n"
              "  - any list of names with values, in any order;\n"
              "  - a text or .npy file that holds x, which lambda and then z may follow;\n"
              "  - an HDF5 file with a /solution group.\n"
              "\n"
              "A solver's file is read with that solver's signs. In any other file the signs\n"
              "are those of Qx + p + A'lambda + z = 0: lambda and z are <= 0 at a lower side or\n"
              "bound, and >= 0 at an upper one, as in Ax <= b.\n"
              "\n"
              "An answer passes if it meets the criterion, agrees with the known optimum, and Q\n"
              "is convex; or if its ray proves that there is no optimum. It is undecided if it\n"
              "could be neither proven nor refuted.\n",
          .notes_topic = "the forms of SOLUTION"};
}

}  // namespace

Command check_command() {
  return {
      .name = "check",
      .summary = "grade a solver's answer to a problem",
      .operands = {"FILE", "SOLUTION"},
      .flags =
          {common(
               {"lambda", "FILE", "multipliers of A's rows, as names with values or as a vector, which z may follow"}),
           common({"z", "FILE", "multipliers of the bounds (default: fitted to x and lambda)"}),
           common({"tolerance", "T", "largest residual that passes (default: 1e-6, and 1e-3 for a ray)"}),
           common(
               {"criterion", "NAME",
                "how residuals are scaled: absolute, attainable, relative, mixed, pdlp or osqp (default: absolute)"}),
           {"relative", "", "divide each residual by the size of its terms; short for --criterion relative"},
           {"feasibility-only", "", "grade only whether x meets the constraints"}},
      .help = check_help(),
      .run = run_check};
}

}  // namespace qpforge::detail::cli
