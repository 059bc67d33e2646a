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
  world.run_together([&] {
    if (world.is_root()) print_exported(exported, target, arguments.json());
  });
  return exit_fine;
}

Help export_help() {
  return {.purpose =
              "Write a problem in a format that other solvers read: MPS or QPS, MATLAB's .mat,\n"
              "or Matrix Market. FILE is an instance, or any problem that 'qpforge import'\n"
              "reads.\n",
          .examples =
              "qpforge export small.h5 -o small.mps           # for most solvers\n"
              "qpforge export small.h5 -o small.mps.gz        # or .zst, which is faster\n"
              "qpforge export small.h5 -o small.mat           # as qpbenchmark loads it\n"
              "qpforge export small.h5 -o small --format mtx  # small/Q.mtx, small/A.mtx, ...\n",
          .more_examples = "qpforge export small.h5 -o - --format mps      # to standard output\n",
          .notes =
              "HiGHS, Clp and SCIP read the MPS file, and qpbenchmark and osqp_benchmarks load\n"
              "the .mat file. A Matrix Market folder also holds the known answer. Under mpirun\n"
              "or srun, the ranks share the writing of an instance as MPS. PETSc needs no\n"
              "export: if it was built with HDF5, it reads an instance directly.\n",
          .notes_topic = "notes on the formats"};
}

}  // namespace

Command export_command() {
  return {
      .name = "export",
      .summary = "write a problem as MPS, QPS, .mat or Matrix Market",
      .operands = {"FILE"},
      .flags =
          {common({"output", "OUT",
                   "the .mps, .qps or .mat file to write, a folder for --format mtx, or - for standard output", 'o'}),
           common(
               {"format", "FORMAT",
                "format to write: mps, qps, mps.gz, mps.zst, mat or mtx (default: the one that the name OUT ends in)"}),
           common({"force", "", "replace an existing output, once the new one is complete"})},
      .help = export_help(),
      .run = run_export};
}

}  // namespace qpforge::detail::cli
