#include "generate/generation.hpp"

#include <fmt/format.h>

#include <memory>
#include <utility>

#include "generate/describe.hpp"
#include "generate/earlier_run.hpp"
#include "generate/nonzero_counts.hpp"
#include "generate/preflight.hpp"
#include "generate/round_writer.hpp"
#include "generate/shared_output.hpp"
#include "plant/resolve.hpp"
#include "qpforge/errors.hpp"
#include "store/partial.hpp"
#include "store/reader.hpp"
#include "verify/verification.hpp"

namespace qpforge::detail::generate {
namespace {

namespace fs = std::filesystem;

bool resumes_a_finished_file(const fs::path& output, const store::Checkpoint& fresh, const GenerateFileOptions& options,
                             const parallel::Communicator& world) {
  Index finished = 0;
  world.run_together([&] {
    if (!options.resume || !world.is_root()) return;
    // A forced run that was cut short means to replace the file, even with one of the same recipe.
    if (options.force && store::partial_progress(support::partial_path(output))) return;
    finished = is_finished(output, fresh, options.force) ? 1 : 0;
  });
  world.max({&finished, 1});
  return finished != 0;
}

Generation describe_finished_file(const fs::path& output, const parallel::Communicator& world) {
  Generation result{.was_finished = true};
  world.run_together([&] {
    if (!world.is_root()) return;
    result.description = store::Reader(output).description();
    result.file_bytes = static_cast<Index>(fs::file_size(output));
  });
  return result;
}

std::string resume_hint(const SharedOutput& output) {
  return fmt::format("{} is {}; the same command with --resume goes on from there", output.path().string(),
                     output.saved().summary());
}

void report(const GenerationHooks& hooks, std::string_view phase, Index done, Index total, std::string_view unit) {
  if (hooks.progress) hooks.progress(phase, static_cast<double>(done), static_cast<double>(total), unit);
}

void count_entries(const Workload& work, NonzeroCounts& counts, SharedOutput& output, const GenerationHooks& hooks) {
  const Index rows = work.problem.facts().n + work.problem.facts().m;
  for (store::Position& counted = output.state().counted; !work.schedule.is_end(counted); output.save_if_due()) {
    report(hooks, "counting", work.schedule.rows_before(counted), rows, "rows");
    counted = counts.count_from(counted);
  }
}

void write_rounds(const Workload& work, NonzeroCounts& counts, store::Writer& writer, SharedOutput& output,
                  const GenerationHooks& hooks) {
  RoundWriter rounds(work, writer);
  store::Checkpoint& state = output.state();
  for (; !work.schedule.is_end(state.written); output.save_if_due()) {
    report(hooks, "writing", state.bytes_written, state.bytes_total, "bytes");
    rounds.write(counts.take_round(state.written), state);
  }
  if (state.written != state.counted || state.bytes_written != state.bytes_total) {
    output.set_unfinished(support::AtomicFile::Unfinished::remove);
    throw Error(fmt::format("internal error: wrote {} bytes of {}", state.bytes_written, state.bytes_total));
  }
  report(hooks, "writing", state.bytes_total, state.bytes_total, "bytes");
}

/// Counts the entries, and then writes the datasets and the header. It starts where `output.state()` stands, and
/// returns the file's layout. The call is collective.
store::Layout write_pass(const Workload& work, SharedOutput& output, const GenerationHooks& hooks, Generation& result) {
  store::Checkpoint& state = output.state();
  store::Layout layout;
  const auto lay_out_anew = [&] {
    result.description = describe(work.problem.facts(), state);
    work.world.run_together([&] { layout = store::lay_out(result.description); });
  };

  const support::Stopwatch counting;
  NonzeroCounts counts(work);
  count_entries(work, counts, output, hooks);
  result.count_seconds = counting.seconds();

  const support::Stopwatch writing;
  lay_out_anew();
  state.phase = store::Checkpoint::Phase::writing;
  state.bytes_total = bytes_to_write(layout);
  output.open_for_data(layout);
  store::Writer writer(output.file(), result.description, layout, output.stripe());
  write_rounds(work, counts, writer, output, hooks);

  lay_out_anew();  // The header now gets the final checksums and objective.
  output.write_header(layout);
  state.phase = store::Checkpoint::Phase::verifying;
  output.save();
  output.uncache();
  result.write_seconds = writing.seconds();
  return layout;
}

/// Reads the file back and verifies it. If the file is wrong, this marks it for removal and throws CheckFailed. The
/// call is collective.
void verify_pass(SharedOutput& output, const parallel::Communicator& world, const GenerationHooks& hooks,
                 Generation& result) {
  const support::Stopwatch verifying;
  const auto follow = [&](std::string_view phase, double done, double total, std::string_view unit) {
    if (hooks.stop_requested && hooks.stop_requested()) throw Interrupted("stopped");
    if (hooks.progress) hooks.progress(phase, done, total, unit);
  };
  std::string failures;
  try {
    failures =
        verify::verify_file(output.path(), world, {.kind = store::FileKind::finished_partial, .progress = follow})
            .failures();
  } catch (const InputError& malformed) {
    failures = malformed.what();
  }
  if (!failures.empty()) {
    output.confirm_lock();  // If the lock was lost, another run's file may have been read.
    output.set_unfinished(support::AtomicFile::Unfinished::remove);  // Resuming this file could only fail again.
    throw CheckFailed("the file failed verification when it was read back, and has been removed: " + failures);
  }
  result.verified = true;
  result.verify_seconds = verifying.seconds();
}

}  // namespace

Generation generate_to_file(const Recipe& recipe, const fs::path& output, const parallel::Communicator& world,
                            const GenerateFileOptions& options, const GenerationHooks& hooks) {
  std::optional<assembly::SizedFamily> family;
  assembly::Forecast size;
  std::unique_ptr<assembly::PlantedProblem> problem;
  store::Checkpoint fresh;
  const auto check_room = [&] {
    if (world.is_root()) support::check_output(output, options.force);
    check_disk(size, output, world, options);
    if (options.verify) check_verification_memory(size, world);
  };
  world.run_together([&] {
    if (world.is_root()) {
      support::refresh_folder_of(output);
      refuse_to_overwrite_inputs(recipe, output);
    }
    size = family.emplace(plant::resolve(recipe)).size;
    if (!options.resume) check_room();  // A resumed run checks later, since a finished file needs no room.
    check_generation_memory(size, world);
  });
  world.run_together([&] {
    problem = std::make_unique<assembly::PlantedProblem>(std::move(*family));
    fresh = make_first_checkpoint(problem->facts(), options.wide_indices);
  });
  if (recipe.problem) require_one_recipe(problem->facts().recipe, world);
  if (resumes_a_finished_file(output, fresh, options, world)) return describe_finished_file(output, world);
  if (options.resume) world.run_together(check_room);

  std::optional<SharedOutput> opened;
  try {
    opened.emplace(output, fresh, options, world);
  } catch (const InputError&) {
    // Another run may have finished it while this one waited for the lock.
    if (resumes_a_finished_file(output, fresh, options, world)) return describe_finished_file(output, world);
    throw;
  }
  SharedOutput& file = *opened;
  if (file.was_finished()) return describe_finished_file(output, world);
  for (const std::string& warning : problem->facts().warnings) {
    if (hooks.warn) hooks.warn(warning);
  }

  Generation result{.bytes_resumed = file.state().bytes_written, .moved = problem->facts().moved};
  try {
    const store::Layout layout =
        write_pass({.problem = *problem,
                    .schedule = Schedule(problem->segments(), size, file.stripe(), world.rank(), world.size()),
                    .world = world,
                    .stop_requested = [&] { return hooks.stop_requested && hooks.stop_requested(); },
                    .effort = result.effort},
                   file, hooks, result);
    problem.reset();
    result.generation_traffic = std::exchange(world.traffic(), {});
    if (options.verify) verify_pass(file, world, hooks, result);
    result.verification_traffic = world.traffic();
    file.commit();
    result.file_bytes = layout.file_bytes;
  } catch (const Interrupted&) {
    file.save();
    file.set_unfinished(support::AtomicFile::Unfinished::keep);
    throw Interrupted("stopped: " + resume_hint(file));
  } catch (const ResourceError& failure) {
    file.confirm_lock();  // A lost lock would be the real cause, and leave nothing to resume.
    if (file.saved().bytes_written == 0) throw;
    throw ResourceError(fmt::format("{}; {}", failure.what(), resume_hint(file)));
  }
  return result;
}

}  // namespace qpforge::detail::generate
