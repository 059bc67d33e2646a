#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/per_rank.hpp"
#include "cli/progress.hpp"
#include "cli/single_precision_report.hpp"
#include "formats/import.hpp"
#include "suite/suite.hpp"
#include "support/table.hpp"
#include "support/units.hpp"
#include "verify/place_names.hpp"
#include "verify/verification.hpp"

namespace qpforge::detail::cli {
namespace {

Json checks_as_json(const std::vector<Check>& checks) {
  Json list = Json::array();
  for (const Check& check : checks) {
    list.push_back({{"name", check.name},
                    {"passed", check.passed},
                    {"outcome", name_of(check.outcome())},
                    {"absolute", or_null(check.absolute)},
                    {"relative", or_null(check.relative)},
                    {"detail", check.detail},
                    {"where", check.where},
                    {"where_name", check.where_name}});
  }
  return list;
}

void print_verification(const std::string& file, const Verification& result, double seconds) {
  fmt::print("{}", support::table_heading());
  std::string failed;
  for (const Check& check : result.checks) {
    fmt::print("{}", support::table_row(support::table_verdict(check.outcome()), check.name,
                                        support::table_figure(check.absolute), support::table_figure(check.relative),
                                        verify::detail_with_name(check)));
    if (!check.passed && check.outcome() == result.outcome()) failed += (failed.empty() ? "" : ", ") + check.name;
  }
  if (result.single_precision) fmt::print("In float32: {}\n", single_precision_text(*result.single_precision));
  for (const std::string& note : result.notes) fmt::print("Note: {}\n", note);
  if (failed.empty()) {
    fmt::print("{} passed all {} checks in {}\n", file, result.checks.size(), support::format_duration(seconds));
  } else {
    fmt::print("{} {}: {}\n", file, result.outcome() == Outcome::failed ? "FAILED" : "is UNDECIDED", failed);
  }
}

ExitStatus run_verify(const Arguments& arguments, const parallel::Communicator& world) {
  const support::Stopwatch clock;
  const std::string& file = arguments.operands[0];
  ProgressDisplay progress(world.is_root());
  Index work = 0;
  const Depth depth = arguments.has("deep") ? Depth::deep : Depth::standard;
  const std::optional<std::string> name = arguments.value("instance");
  const SuiteInstance* expected = name ? &suite::find_instance(*name) : nullptr;
  const formats::OpenedProblem opened = formats::open_problem(file, world);
  if (world.is_root()) print_warnings(opened.warnings);
  const Verification result = verify::verify_source(
      *opened.source, world, {.depth = depth, .progress = progress.listener(), .work = &work, .instance = expected});
  progress.clear();
  const parallel::Traffic traffic = world.traffic();
  const Json per_rank{{"work", range_over_ranks(work, world)},
                      {"bytes_exchanged", range_over_ranks(traffic.bytes_sent, world)},
                      {"collective_calls", range_over_ranks(traffic.collective_calls, world)},
                      {"peak_memory_bytes", range_over_ranks(peak_resident_bytes(), world)}};
  if (world.is_root() && arguments.json()) {
    print_json({{"file", file},
                {"passed", result.passed()},
                {"outcome", name_of(result.outcome())},
                {"checks", checks_as_json(result.checks)},
                {"notes", result.notes},
                {"instance", or_null(result.instance)},
                {"single_precision", single_precision_as_json(result.single_precision)},
                {"seconds", clock.seconds()},
                {"ranks", world.size()},
                {"per_rank", per_rank}});
  } else if (world.is_root()) {
    print_verification(file, result, clock.seconds());
  }
  return exit_status_of(result.outcome());
}

Help verify_help() {
  return {.purpose =
              "Check what an instance file claims, such as its optimum, from the stored numbers\n"
              "alone. Some claims, such as the rank of A, are checked only with --deep. The\n"
              "exit status is 0 if all checks pass, 1 if one fails, 2 if the file cannot be\n"
              "read as an instance, and 4 if a claim is neither proven nor refuted.\n",
          .examples =
              "qpforge verify small.h5 --deep\n"
              "mpirun -n 3 qpforge verify big.h5\n"};
}

}  // namespace

Command verify_command() {
  return {.name = "verify",
          .summary = "check what an instance claims, from the file alone",
          .operands = {"FILE"},
          .flags = {common({"deep", "",
                            "also check Q's spectrum and, unless they cost too much, the exact ranks and uniqueness; "
                            "above n = 3,000, Lanczos estimates of the extreme eigenvalues and, if it is affordable, a "
                            "banded factorisation replace the spectrum"}),
                    common({"instance", "NAME", "fail unless the file is the benchmark instance of this name"})},
          .help = verify_help(),
          .run = run_verify};
}

}  // namespace qpforge::detail::cli
