#include "formats/export.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "qpforge/errors.hpp"
#include "support/units.hpp"

namespace qpforge::detail::cli {
namespace {

void print_exported(const Exported& exported, const formats::ExportTarget& target, bool as_json) {
  const std::vector<std::string> files(exported.files.begin(), exported.files.end());
  print_warnings(exported.warnings);
  if (as_json) {
    print_json(
        {{"format", exported.format}, {"files", files}, {"bytes", exported.bytes}, {"warnings", exported.warnings}});
  } else if (!target.is_standard_output()) {
    fmt::print("Wrote {}: {}{}\n", target.output.string(),
               files.size() > 1 ? fmt::format("{} files, ", files.size()) : "",
               support::format_bytes(static_cast<double>(exported.bytes)));
  }
}

ExitStatus run_export(const Arguments& arguments, const parallel::Communicator& world) {
  const std::optional<std::string> output = arguments.value("output");
  if (!output) throw InputError("export needs an output, such as -o problem.qps");
  const formats::ExportTarget target{arguments.operands[0], *output, arguments.has("force")};
  if (target.is_standard_output() && arguments.json())
    throw InputError("--json and -o - cannot both have standard output");
  ProgressDisplay progress(world.is_root());
  const Exported exported = formats::export_file(target, arguments.value("format"), progress.listener(), world);
  progress.clear();
  world.together([&] {
    if (world.is_root()) print_exported(exported, target, arguments.json());
  });
  return exit_fine;
}

}  // namespace

Command export_command() {
  return {"export",
          "write an instance as QPS, .mat or Matrix Market",
          {"FILE"},
          {{"output", "OUT", "a .mps, .qps or .mat file, a folder for --format mtx, or - for standard output", 'o'},
           {"format", "FORMAT", "mps, qps, mps.gz, mps.zst, mat or mtx (default: by the output's name)"},
           {"force", "", "replace an existing output, once the new one is whole"}},
          R"(Examples:
  qpforge export a.h5 -o a.mps              for HiGHS, Clp, SCIP and most other solvers
  qpforge export a.h5 -o a.mps.gz           the same with gzip, or .zst for zstd, which is faster
  qpforge export a.h5 -o - --format mps     the same to standard output
  qpforge export a.h5 -o a.mat              as qpbenchmark and osqp_benchmarks load it
  qpforge export a.h5 -o a --format mtx     a/Q.mtx, a/A.mtx, ..., with the answer

FILE is an instance, or anything that import reads. Under mpirun or srun, the ranks share the writing of MPS.
)",
          run_export};
}

}  // namespace qpforge::detail::cli
