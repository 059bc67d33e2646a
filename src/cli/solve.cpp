#include "qpforge/solve.hpp"

#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/output.hpp"
#include "cli/solve_report.hpp"
#include "formats/import.hpp"
#include "qpforge/errors.hpp"
#include "qpforge/write.hpp"
#include "solve/validation.hpp"
#include "solve/verdict.hpp"
#include "store/loading.hpp"
#include "support/atomic_file.hpp"
#include "support/stopwatch.hpp"
#include "support/units.hpp"
#include "verify/validation.hpp"

namespace qpforge::detail::cli {
namespace {

void refuse_or_warn_of_size(const store::Description& file) {
  solve::require_memory_to_solve(file.n, file.m, file.has(store::Dataset::lb) || file.has(store::Dataset::ub));
  if (file.n > 10'000) {
    print_warning(fmt::format("with n = {} this may take hours, since the time grows as n^3; --trace shows progress",
                              support::format_count(file.n)));
  }
}

void solve_file(const Arguments& arguments) {
  const std::string& input = arguments.operands[0];
  const std::optional<std::string> output = arguments.value("output");
  const formats::OpenedProblem opened = formats::open_problem(input);
  print_warnings(opened.warnings);
  const store::Source& file = *opened.source;
  if (output) {
    formats::refuse_to_overwrite_problem(*output, input);
    support::check_output(*output, arguments.has("force"));
  }
  refuse_or_warn_of_size(file.description());
  Problem problem;
  store::load_problem(file, problem);
  print_warnings(verify::validate_problem(problem, file.name()));

  SolveReport report;
  std::function<void(const Step&)> on_step;
  if (arguments.has("trace")) {
    report.names = verify::names_for_reports(file);
    on_step = [&](const Step& step) {
      report.steps.push_back(step);
      print_step(step, report.names, arguments.json() ? stderr : stdout);
    };
  }
  const support::Stopwatch stopwatch;
  report.result = solve::solve_or_refuse(problem, file, on_step);
  report.seconds = stopwatch.seconds();
  print_warnings(report.result.warnings);

  if (output) write(report.result.solution, *output, {.force = arguments.has("force")});
  report.output = output;
  report.planted = store::load_solution(file);
  arguments.json() ? print_as_json(report, problem) : print_as_text(report, problem);
}

}  // namespace

Command solve_command() {
  return {.name = "solve",
          .summary = "solve a strictly convex instance by the Goldfarb-Idnani method",
          .operands = {"FILE"},
          .flags = {{"output", "SOLUTION.h5", "write the answer as a solution file", 'o'},
                    {"force", "", "overwrite the solution file if it exists"},
                    {"trace", "", "print each constraint that is added or dropped, and the objective"}},
          .epilogue =
              "The solver runs on one core and keeps dense factors of 8 n^2 to 12 n^2 bytes, so it suits n up to\n"
              "about 10,000. It looks at the file's own answer only afterwards, to report the distance from it.\n"
              "FILE is an instance, or anything that import reads.\n\n"
              "Examples:\n"
              "  qpforge solve docs/examples/paper-1.h5 --trace\n"
              "  qpforge solve small.h5 -o answer.h5 && qpforge check small.h5 answer.h5\n",
          .run = [](const Arguments& arguments, const parallel::Communicator& world) {
            world.together([&] {
              if (world.is_root()) solve_file(arguments);
            });
            return exit_fine;
          }};
}

}  // namespace qpforge::detail::cli
