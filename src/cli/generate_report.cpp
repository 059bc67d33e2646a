#include "cli/generate_report.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/per_rank.hpp"
#include "support/units.hpp"

namespace qpforge::detail::cli {
namespace {

Json figures_per_rank(const generate::Generation& run, const parallel::Communicator& world) {
  return {{"rows", least_and_most(run.effort.rows, world)},
          {"nonzeros", least_and_most(run.effort.nonzeros, world)},
          {"bytes_written", least_and_most(run.effort.bytes_written, world)},
          {"compute_seconds", least_and_most(run.effort.compute_seconds, world)},
          {"bytes_exchanged", least_and_most(run.generation_traffic.bytes_sent, world)},
          {"collective_calls", least_and_most(run.generation_traffic.collective_calls, world)},
          {"verify_bytes_exchanged", least_and_most(run.verification_traffic.bytes_sent, world)},
          {"verify_collective_calls", least_and_most(run.verification_traffic.collective_calls, world)},
          {"peak_memory_bytes", least_and_most(peak_resident_bytes(), world)}};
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

}  // namespace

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

}  // namespace qpforge::detail::cli
