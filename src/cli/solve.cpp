#include "qpforge/solve.hpp"
#include <fmt/format.h>
#include <array>
#include <cstdio>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>
#include "cli/command.hpp"
#include "cli/output.hpp"
#include "formats/import.hpp"
#include "qpforge/errors.hpp"
#include "qpforge/write.hpp"
#include "solve/compensated_sum.hpp"
#include "solve/kkt_errors.hpp"
#include "solve/validation.hpp"
#include "solve/verdict.hpp"
#include "store/loading.hpp"
#include "support/atomic_file.hpp"
#include "support/stopwatch.hpp"
#include "support/units.hpp"
#include "verify/place_names.hpp"
#include "verify/validation.hpp"

namespace qpforge::detail::cli {
namespace {

struct SolveReport {
  SolveResult result;
  std::vector<Step> steps;  ///< The solver's steps, which are recorded only with --trace.
  Names names;              ///< The problem's names, by which the steps are reported.
  double seconds = 0;
  std::optional<Solution> planted;  ///< The known answer, if the file has one.
  std::optional<std::string> output;
};

const char* action_of(const Step& step) { return std::array{"start", "add", "drop"}[static_cast<int>(step.action)]; }

const char* constraint_of(const Step& step) {
  return std::array{"", "row", "lower bound", "upper bound", "lower side"}[static_cast<int>(step.constraint)];
}

std::string name_of_constraint(const Step& step, const Names& names) {
  const bool is_bound =
      step.constraint == Step::Constraint::lower_bound || step.constraint == Step::Constraint::upper_bound;
  return verify::name_at(names, is_bound ? verify::Place::variable(step.index) : verify::Place::row(step.index));
}

std::vector<std::pair<const char*, KktError>> named_errors(const SolveResult& result) {
  if (result.solution.claims.status == Status::infeasible) return {{"certificate", result.stationarity}};
  return {{"stationarity", result.stationarity},
          {"feasibility", result.feasibility},
          {"complementarity", result.complementarity}};
}

/// Returns the distances between two answers in the maximum norm. Multipliers that are not unique are left out, since
/// two right answers may differ in them.
std::vector<std::pair<const char*, double>> distances_between(const Solution& found, const Solution& planted) {
  std::vector<std::pair<const char*, double>> distances;
  if (found.claims.status != Status::optimal || planted.claims.status != Status::optimal) return distances;
  const auto compare = [&](const char* name, const Vector& ours, const Vector& theirs) {
    if (ours.size() > 0 && ours.size() == theirs.size())
      distances.emplace_back(name, solve::largest_magnitude(ours - theirs));
  };
  compare("x", found.x, planted.x);
  if (planted.claims.dual_unique) {
    compare("lambda", found.lambda, planted.lambda);
    compare("z", found.z, planted.z);
  }
  const double objective = std::abs(found.claims.objective - planted.claims.objective);
  if (!std::isnan(objective)) distances.emplace_back("objective", objective);
  return distances;
}

/// Counts the nonzero weights, as text such as "1 row" or "2 rows".
std::string nonzero_count_text(const Vector& weights, const char* noun) {
  const Index count = (weights.array() != 0).count();
  return fmt::format("{} {}{}", support::format_count(count), noun, count == 1 ? "" : "s");
}

Json step_as_json(const Step& step, const Names& names) {
  Json object{{"iteration", step.iteration}, {"action", action_of(step)}, {"objective", step.objective}};
  if (step.action == Step::Action::start) return object;
  object.update({{"constraint", constraint_of(step)}, {"index", step.index}});
  if (const std::string name = name_of_constraint(step, names); !name.empty()) object["name"] = name;
  return object;
}

/// Prints one line of the trace, after a heading if it is the first.
void print_step(const Step& step, const Names& names, std::FILE* stream) {
  const bool start = step.action == Step::Action::start;
  if (start) fmt::print(stream, "iteration  {:<26}objective\n", "step");
  const std::string change =
      start ? "start"
            : verify::with_name(fmt::format("{} {} {}", action_of(step), constraint_of(step), step.index),
                                name_of_constraint(step, names));
  fmt::print(stream, "{:>9}  {:<25} {:.12g}\n", step.iteration, change, step.objective);
  std::fflush(stream);
}

void print_as_text(const SolveReport& report, const Problem& problem) {
  const SolveResult& result = report.result;
  const Solution& found = result.solution;
  const auto line = [](const char* name, const std::string& text) { fmt::print("{:<17}{}\n", name, text); };
  if (!report.steps.empty()) fmt::print("\n");
  line("status", name_of(found.claims.status));
  if (found.claims.status == Status::optimal) {
    line("objective", fmt::format("{}", found.claims.objective));
  } else {
    line("proof", fmt::format("a weighted sum of {} and {} reads 0 <= {:.6g}", nonzero_count_text(found.ray, "row"),
                              nonzero_count_text(found.z, "bound"), solve::certificate_value(problem, found)));
  }
  line("iterations", fmt::format("{} ({} added, {} dropped) in {}", support::format_count(result.iterations),
                                 support::format_count(result.iterations - 1), support::format_count(result.drops),
                                 support::format_duration(report.seconds)));
  for (const auto& [name, error] : named_errors(result)) {
    line(name, fmt::format("{:.1e} absolute, {:.1e} relative", error.absolute, error.relative));
  }
  if (report.planted) {
    const Status planted = report.planted->claims.status;
    std::string text = name_of(planted);
    if (planted != found.claims.status) text += ", which is NOT what the solver found";
    const char* lead = ", at a distance of ";
    for (const auto& [name, distance] : distances_between(found, *report.planted)) {
      text += fmt::format("{}{:.1e} in {}", std::exchange(lead, ", "), distance, name);
    }
    line("planted answer", text);
  }
  if (report.output) line("written to", *report.output);
}

void print_as_json(const SolveReport& report, const Problem& problem) {
  const SolveResult& result = report.result;
  const Solution& found = result.solution;
  Json object{{"status", name_of(found.claims.status)},
              {"objective", found.claims.objective},
              {"iterations", result.iterations},
              {"drops", result.drops},
              {"seconds", report.seconds}};
  for (const auto& [name, error] : named_errors(result)) {
    object["residuals"][name] = {{"absolute", error.absolute}, {"relative", error.relative}};
  }
  if (found.claims.status == Status::infeasible) object["certificate_value"] = solve::certificate_value(problem, found);
  if (report.planted) {
    object["planted"]["status"] = name_of(report.planted->claims.status);
    for (const auto& [name, distance] : distances_between(found, *report.planted)) {
      object["planted"]["distance"][name] = distance;
    }
  }
  for (const Step& step : report.steps) object["trace"].push_back(step_as_json(step, report.names));
  print_json(object);
}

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

Help solve_help() {
  return {.purpose =
              "Solve a strictly convex problem with the reference solver, which uses the dual\n"
              "active-set method of Goldfarb and Idnani. It suits n up to about 10,000. FILE is\n"
              "an instance, or any problem that 'qpforge import' reads.\n",
          .examples =
              "qpforge solve small.h5 --trace\n"
              "qpforge solve small.h5 -o answer.h5 && qpforge check small.h5 answer.h5\n",
          .notes =
              "The solver runs on one core, and keeps dense factors of 8 n^2 to 12 n^2 bytes.\n"
              "It looks at the file's own answer only afterwards, to report the distance to it.\n",
          .notes_topic = "notes on the solver"};
}

}  // namespace

Command solve_command() {
  return {
      .name = "solve",
      .summary = "solve a strictly convex problem by the Goldfarb-Idnani method",
      .operands = {"FILE"},
      .flags = {common({"output", "SOLUTION.h5", "write the answer to this solution file", 'o'}),
                common({"force", "", "replace the solution file if it exists"}),
                common({"trace", "", "print each constraint that is added or dropped, and the objective after it"})},
      .help = solve_help(),
      .run = [](const Arguments& arguments, const parallel::Communicator& world) {
        world.run_together([&] {
          if (world.is_root()) solve_file(arguments);
        });
        return exit_fine;
      }};
}

}  // namespace qpforge::detail::cli
