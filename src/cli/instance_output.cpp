#include "cli/instance_output.hpp"
#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>
#include "cli/output.hpp"
#include "cli/per_rank.hpp"
#include "cli/progress.hpp"
#include "cli/stop_signals.hpp"
#include "generate/generation.hpp"
#include "qpforge/errors.hpp"
#include "support/atomic_file.hpp"
#include "support/units.hpp"

namespace qpforge::detail::cli {
namespace {

/// What `generate` and `plant` print at their end.
struct GenerateReport {
  std::string output;
  generate::Generation run;
  std::vector<std::string> warnings;
  double seconds = 0;

  /// All ranks call these, and the root prints.
  void print_summary(const parallel::Communicator& world) const;
  void print_as_json(const parallel::Communicator& world) const;
};

Json figures_per_rank(const generate::Generation& run, const parallel::Communicator& world) {
  return {{"rows", range_over_ranks(run.effort.rows, world)},
          {"nonzeros", range_over_ranks(run.effort.nonzeros, world)},
          {"bytes_written", range_over_ranks(run.effort.bytes_written, world)},
          {"compute_seconds", range_over_ranks(run.effort.compute_seconds, world)},
          {"bytes_exchanged", range_over_ranks(run.generation_traffic.bytes_sent, world)},
          {"collective_calls", range_over_ranks(run.generation_traffic.collective_calls, world)},
          {"verify_bytes_exchanged", range_over_ranks(run.verification_traffic.bytes_sent, world)},
          {"verify_collective_calls", range_over_ranks(run.verification_traffic.collective_calls, world)},
          {"peak_memory_bytes", range_over_ranks(peak_resident_bytes(), world)}};
}

Json movement_as_json(const std::optional<Movement>& moved) {
  if (!moved) return nullptr;
  return {{"p", moved->p},
          {"p_relative", moved->p_relative},
          {"sides", moved->sides},
          {"sides_relative", moved->sides_relative}};
}

std::string answer_in_words(const Claims& claims) {
  const char* precision = claims.exact ? "exact in the stored numbers" : "true to rounding";
  if (const auto error = claims.objective_error_bound)
    return fmt::format("optimal value {}, {}: to within {:.2g}", claims.objective, precision, *error);
  if (claims.status == Status::optimal) return fmt::format("optimal value {}, {}", claims.objective, precision);
  return fmt::format("{}, with a certificate {}", name_of(claims.status), precision);
}

void GenerateReport::print_summary(const parallel::Communicator& world) const {
  if (!world.is_root()) return;
  const store::Description& file = run.description;
  const std::string size = support::format_bytes(static_cast<double>(run.file_bytes));
  if (run.was_finished) {
    fmt::print("{} is already finished: {}\n", output, size);
  } else {
    fmt::print("Wrote {}: {} in {} on {} rank{}, {}\n", output, size, support::format_duration(seconds), world.size(),
               world.size() == 1 ? "" : "s", run.verified ? "verified" : "not verified");
  }
  if (run.bytes_resumed > 0)
    fmt::print("  resumed after {}\n", support::format_bytes(static_cast<double>(run.bytes_resumed)));
  fmt::print("  n = {}, m = {}; nonzeros: {} in Q, {} in A\n", support::format_count(file.n),
             support::format_count(file.m), support::format_count(file.lengths[store::Dataset::q_data].value_or(0)),
             support::format_count(file.lengths[store::Dataset::a_data].value_or(0)));
  fmt::print("  {}\n", answer_in_words(file.claims.value_or(Claims{})));
  if (const auto& moved = run.moved) {
    fmt::print("  p moved by {:.2g} (relative: {:.2g}), and the sides by {:.2g} (relative: {:.2g})\n", moved->p,
               moved->p_relative, moved->sides, moved->sides_relative);
  }
}

void GenerateReport::print_as_json(const parallel::Communicator& world) const {
  const Json per_rank = figures_per_rank(run, world);
  if (!world.is_root()) return;
  const store::Description& file = run.description;
  const Claims claims = file.claims.value_or(Claims{});
  print_json({{"file", output},
              {"file_bytes", run.file_bytes},
              {"n", file.n},
              {"m", file.m},
              {"nnz_q", file.lengths[store::Dataset::q_data].value_or(0)},
              {"nnz_a", file.lengths[store::Dataset::a_data].value_or(0)},
              {"status", name_of(claims.status)},
              {"objective", claims.objective},
              {"objective_error_bound", or_null(claims.objective_error_bound)},
              {"moved", movement_as_json(run.moved)},
              {"exact", claims.exact},
              {"primal_unique", claims.primal_unique},
              {"dual_unique", claims.dual_unique},
              {"warnings", warnings},
              {"verified", run.verified},
              {"already_finished", run.was_finished},
              {"resumed_bytes", run.bytes_resumed},
              {"seconds", seconds},
              {"count_seconds", run.count_seconds},
              {"write_seconds", run.write_seconds},
              {"verify_seconds", run.verify_seconds},
              {"ranks", world.size()},
              {"per_rank", per_rank}});
}

}  // namespace

std::vector<Flag> output_flags() {
  return {common({"output", "FILE.h5", "the instance file to write", 'o', "Output"}),
          common({"force", "", "replace an existing file, once the new one is good", 0, "Output"}),
          common({"resume", "", "continue an earlier run of this recipe, if one stopped", 0, "Output"}),
          {"no-verify", "", "do not read the file back to verify it", 0, "Output"},
          {"wide-indices", "", "store 64-bit column indices even where 32 bits would do", 0, "Output"}};
}

ExitStatus write_instance(const std::string& command, const Arguments& arguments, const parallel::Communicator& world,
                          const std::function<Recipe()>& read_recipe) {
  const support::Stopwatch clock;
  const std::optional<std::string> output = arguments.value("output");
  if (!output) throw InputError(command + " needs the name of the file to write: -o FILE.h5");
  const Recipe recipe = read_recipe();
  world.run_together([&] {
    for (const char* flag : {"config", "eigenvalues", "x", "lambda", "z"}) {
      if (const auto input = arguments.value(flag); input && world.is_root())
        support::refuse_to_overwrite_input(*output, *input);
    }
  });

  GenerateReport report{.output = *output};
  ProgressDisplay progress(world.is_root());
  const auto warn = [&](const std::string& warning) {
    report.warnings.push_back(warning);
    if (world.is_root()) print_warning(warning);
  };
  report.run =
      generate::generate_to_file(recipe, *output, world,
                                 {.force = arguments.has("force"),
                                  .resume = arguments.has("resume"),
                                  .verify = !arguments.has("no-verify"),
                                  .wide_indices = arguments.has("wide-indices")},
                                 {.progress = progress.listener(), .warn = warn, .stop_requested = stop_was_signalled});
  progress.clear();
  report.seconds = clock.seconds();
  arguments.json() ? report.print_as_json(world) : report.print_summary(world);
  return exit_fine;
}

}  // namespace qpforge::detail::cli
