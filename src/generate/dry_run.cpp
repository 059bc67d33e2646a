#include "generate/dry_run.hpp"

#include "generate/describe.hpp"
#include "generate/nonzero_counts.hpp"
#include "generate/round_writer.hpp"
#include "plant/resolve.hpp"

namespace qpforge::detail::generate {

store::Description describe_without_writing(const Recipe& recipe, const parallel::Communicator& world,
                                            const support::ProgressListener& progress) {
  assembly::Forecast size;
  std::optional<assembly::PlantedProblem> problem;
  world.together([&] {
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
  store::Checkpoint state = first_checkpoint(problem->facts(), false);
  NonzeroCounts counts(work);
  store::Writer checksums;
  RoundWriter rounds(work, checksums);
  while (!work.schedule.is_end(state.written)) {
    const auto rows = static_cast<double>(work.schedule.rows_before(state.written));
    if (progress) progress("computing", rows, static_cast<double>(size.n + size.m), "rows");
    rounds.write(counts.take_round(state.written), state);
  }
  state.counted = state.written;
  return describe(problem->facts(), state);
}

}  // namespace qpforge::detail::generate
