#include "generate/dry_run.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include "generate/describe.hpp"
#include "generate/nonzero_counts.hpp"
#include "generate/round_writer.hpp"
#include "plant/resolve.hpp"
#include "store/problem_checksum.hpp"

namespace qpforge::detail::generate {
namespace {

/// This rank's share of the nonzero checksums of Q and of A.
class NonzeroChecksums {
 public:
  void take(const families::Segment& segment, Index first, const families::SparseRows& matrix) {
    using enum families::Segment::Kind;
    rows_.assign(matrix.entries(), segment.row);
    for (Index i = 0; segment.kind != dense_row && i < matrix.rows(); ++i)
      std::fill(rows_.begin() + matrix.starts[i], rows_.begin() + matrix.starts[i + 1], first + i);
    sums_[segment.kind == variables ? 0 : 1] +=
        store::nonzero_checksum(rows_, matrix.columns, std::span(matrix.values).first(matrix.entries()));
  }

  /// Sums the checksums over the ranks. The call is collective.
  std::array<std::uint64_t, 2> totals(const parallel::Communicator& world) const {
    std::array totals = sums_;
    world.sum(totals);
    return totals;
  }

 private:
  std::vector<Index> rows_;
  std::array<std::uint64_t, 2> sums_{};
};

}  // namespace

DryRun dry_run(const Recipe& recipe, const parallel::Communicator& world, const support::ProgressListener& progress) {
  assembly::Forecast size;
  std::optional<assembly::PlantedProblem> problem;
  world.run_together([&] {
    assembly::SizedFamily family(plant::resolve(recipe));
    size = family.size;
    problem.emplace(std::move(family));
  });
  Effort effort;
  const Workload work{.problem = *problem,
                      .schedule = Schedule(problem->segments(), size, 0, world.rank(), world.size()),
                      .world = world,
                      .stop_requested = [] { return false; },
                      .effort = effort};
  store::Checkpoint state = make_first_checkpoint(problem->facts(), false);
  NonzeroCounts counts(work);
  store::Writer checksums;
  NonzeroChecksums nonzeros;
  RoundWriter rounds(work, checksums, std::bind_front(&NonzeroChecksums::take, &nonzeros));
  while (!work.schedule.is_end(state.written)) {
    const auto rows = static_cast<double>(work.schedule.rows_before(state.written));
    if (progress) progress("computing", rows, static_cast<double>(size.n + size.m), "rows");
    rounds.write(counts.take_round(state.written), state);
  }
  state.counted = state.written;
  const store::Description description = describe(problem->facts(), state);
  const auto [q, a] = nonzeros.totals(world);
  return {description, store::problem_checksum(description, state.checksums, q, a)};
}

}  // namespace qpforge::detail::generate
