#include "formats/import.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/output.hpp"
#include "qpforge/errors.hpp"
#include "store/row_stream.hpp"
#include "store/saving.hpp"
#include "support/atomic_file.hpp"
#include "support/units.hpp"

namespace qpforge::detail::cli {
namespace {

void print_imported(const formats::OpenedProblem& problem, const std::string& output, bool as_json) {
  const store::Description& facts = problem.source->description();
  const Index nnz_q = store::entry_count(*problem.source, store::matrix_q);
  const Index nnz_a = store::entry_count(*problem.source, store::matrix_a);
  const std::uintmax_t bytes = std::filesystem::file_size(output);
  print_warnings(problem.warnings);
  if (as_json) {
    return print_json({{"file", output},
                       {"format", problem.format},
                       {"bytes", bytes},
                       {"format_version", facts.format_version()},
                       {"n", facts.n},
                       {"m", facts.m},
                       {"equalities", facts.equalities},
                       {"nnz_q", nnz_q},
                       {"nnz_a", nnz_a},
                       {"warnings", problem.warnings}});
  }
  fmt::print("Wrote {}: n = {}, m = {}, {} nonzeros in Q and {} in A, {}\n", output, support::format_count(facts.n),
             support::format_count(facts.m), support::format_count(nnz_q), support::format_count(nnz_a),
             support::format_bytes(static_cast<double>(bytes)));
}

ExitStatus run_import(const Arguments& arguments, const parallel::Communicator& world) {
  const std::string& input = arguments.operands[0];
  const std::string output = arguments.value("output").value_or("");
  if (output.empty()) throw InputError("import needs an output, such as -o problem.h5");
  world.run_together([&] {
    if (!world.is_root()) return;
    formats::refuse_to_overwrite_problem(output, input);
    support::check_output(output, arguments.has("force"));
    const formats::OpenedProblem problem = formats::open_problem(input);
    if (problem.format == "qpforge") throw InputError(input + " is a qpforge instance already");
    store::save(*problem.source, output, arguments.has("force"));
    print_imported(problem, output, arguments.json());
  });
  return exit_fine;
}

Help import_help() {
  return {.purpose =
              "Convert a problem from another format into qpforge's HDF5 format. FILE is a QPS,\n"
              "MPS, LP, .mat or .npz file, or a Matrix Market folder. The commands solve,\n"
              "check, verify, info, plant and export also read such a problem directly.\n",
          .examples =
              "qpforge import model.mps -o model.h5\n"
              "qpforge import model.lp.gz -o model.h5 --force\n",
          .notes =
              "FILE is one of the following. Its content tells the format, and not its name.\n"
              "  QPS or MPS      in fixed or free format\n"
              "  CPLEX LP        also as Pyomo, PuLP, Gurobi, HiGHS and SCIP write it\n"
              "  .mat            as qpbenchmark, PIQP, qpOASES or MATLAB's quadprog has it\n"
              "  .npz            as qpsolvers saves it\n"
              "  Matrix Market   a folder, as 'qpforge export --format mtx' writes it\n"
              "\n"
              "A file may be compressed with gzip, bzip2, xz or zstd. Rows and columns keep\n"
              "their order and their names.\n",
          .notes_topic = "notes on the formats"};
}

}  // namespace

Command import_command() {
  return {.name = "import",
          .summary = "convert a QPS, MPS, LP, .mat, .npz or Matrix Market problem to HDF5",
          .operands = {"FILE"},
          .flags = {common({"output", "OUT.h5", "the instance file to write", 'o'}),
                    common({"force", "", "replace an existing output, once the new one is complete"})},
          .help = import_help(),
          .run = run_import};
}

}  // namespace qpforge::detail::cli
