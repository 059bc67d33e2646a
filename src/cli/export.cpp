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

void print_exported(const Exported& exported, const std::string& output, bool as_json) {
  std::uintmax_t bytes = 0;
  std::vector<std::string> files;
  for (const std::filesystem::path& file : exported.files) {
    bytes += std::filesystem::file_size(file);
    files.push_back(file.string());
  }
  print_warnings(exported.warnings);
  if (as_json) {
    print_json({{"format", exported.format}, {"files", files}, {"bytes", bytes}, {"warnings", exported.warnings}});
  } else {
    fmt::print("Wrote {}: {}{}\n", output, files.size() > 1 ? fmt::format("{} files, ", files.size()) : "",
               support::format_bytes(static_cast<double>(bytes)));
  }
}

ExitStatus run_export(const Arguments& arguments, const parallel::Communicator& world) {
  const std::optional<std::string> output = arguments.value("output");
  if (!output) throw InputError("export needs an output, such as -o problem.qps");
  world.together([&] {
    if (!world.is_root()) return;
    const formats::ExportTarget target{arguments.operands[0], *output, arguments.has("force")};
    ProgressDisplay progress(true);
    const Exported exported = formats::export_file(target, arguments.value("format"), progress.listener());
    progress.clear();
    print_exported(exported, *output, arguments.json());
  });
  return exit_fine;
}

}  // namespace

Command export_command() {
  return {"export",
          "write an instance as QPS, .mat or Matrix Market",
          {"FILE"},
          {{"output", "OUT", "a .qps, .mps, .qps.gz or .mat file, or a folder for --format mtx", 'o'},
           {"format", "FORMAT", "qps, mat or mtx (default: by the output's name)"},
           {"force", "", "replace an existing output, once the new one is whole"}},
          R"(Examples:
  qpforge export a.h5 -o a.qps              for Clp and most other solvers; HiGHS wants it named a.mps
  qpforge export a.h5 -o a.qps.gz           the same, with gzip
  qpforge export a.h5 -o a.mat              as qpbenchmark and osqp_benchmarks load it
  qpforge export a.h5 -o a --format mtx     a/Q.mtx, a/A.mtx, ..., with the answer

FILE is an instance, or anything that import reads.
)",
          run_export};
}

}  // namespace qpforge::detail::cli
