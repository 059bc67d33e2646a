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

constexpr const char* import_examples = R"(Examples:
  qpforge import QAFIRO.QPS -o a.h5       QPS or MPS, fixed or free
  qpforge import model.lp -o a.h5         CPLEX LP, as Pyomo, PuLP, Gurobi, HiGHS and SCIP write it too
  qpforge import QAFIRO.mat -o a.h5       as qpbenchmark, PIQP, qpOASES or MATLAB's quadprog has it
  qpforge import problem.npz -o a.h5      as qpsolvers saves it
  qpforge import folder -o a.h5           as 'export --format mtx' writes it

A file may be compressed with gzip, bzip2, xz or zstd.
Rows and columns keep their order and their names. The content tells the format, not the name.
solve, check, verify, info and export read these files too.
)";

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
  world.together([&] {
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

}  // namespace

Command import_command() {
  return {.name = "import",
          .summary = "make an instance of a QPS, MPS, LP, .mat, .npz or Matrix Market problem",
          .operands = {"FILE"},
          .flags = {{"output", "OUT.h5", "the instance to write", 'o'},
                    {"force", "", "replace an existing output, once the new one is whole"}},
          .epilogue = import_examples,
          .run = run_import};
}

}  // namespace qpforge::detail::cli
