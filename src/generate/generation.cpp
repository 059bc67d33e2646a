#include "generate/generation.hpp"

#include <fmt/format.h>

#include <memory>
#include <utility>

#include "generate/describe.hpp"
#include "generate/earlier_run.hpp"
#include "generate/passes.hpp"
#include "generate/preflight.hpp"
#include "plant/resolve.hpp"
#include "qpforge/errors.hpp"
#include "store/partial.hpp"
#include "store/reader.hpp"

namespace qpforge::detail::generate {
namespace {

namespace fs = std::filesystem;

bool resumes_a_finished_file(const fs::path& output, const store::Checkpoint& fresh, const GenerateFileOptions& options,
                             const parallel::Communicator& world) {
  Index finished = 0;
  world.together([&] {
    if (!options.resume || !world.is_root()) return;
    // A forced run that was cut short means to replace the file, even with one of the same recipe.
    if (options.force && store::partial_progress(support::partial_path(output))) return;
    finished = is_finished(output, fresh, options.force) ? 1 : 0;
  });
  world.max({&finished, 1});
  return finished != 0;
}

Generation finished_earlier(const fs::path& output, const parallel::Communicator& world) {
  Generation result{.was_finished = true};
  world.together([&] {
    if (!world.is_root()) return;
    result.description = store::Reader(output).description();
    result.file_bytes = static_cast<Index>(fs::file_size(output));
  });
  return result;
}

std::string how_to_go_on(const SharedOutput& output) {
  return fmt::format("{} is {}; the same command with --resume goes on from there", output.path().string(),
                     output.saved().summary());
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
  world.together([&] {
    if (world.is_root()) {
      support::refresh_folder_of(output);
      refuse_to_overwrite_inputs(recipe, output);
    }
    size = family.emplace(plant::resolve(recipe)).size;
    if (!options.resume) check_room();  // A resumed run checks later, since a finished file needs no room.
    check_generation_memory(size, world);
  });
  world.together([&] {
    problem = std::make_unique<assembly::PlantedProblem>(std::move(*family));
    fresh = first_checkpoint(problem->facts(), options.wide_indices);
  });
  if (recipe.problem) require_one_recipe(problem->facts().recipe, world);
  if (resumes_a_finished_file(output, fresh, options, world)) return finished_earlier(output, world);
  if (options.resume) world.together(check_room);

  std::optional<SharedOutput> claimed;
  try {
    claimed.emplace(output, fresh, options, world);
  } catch (const InputError&) {
    // Another run may have finished it while this one waited for the lock.
    if (resumes_a_finished_file(output, fresh, options, world)) return finished_earlier(output, world);
    throw;
  }
  SharedOutput& file = *claimed;
  if (file.was_finished()) return finished_earlier(output, world);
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
    file.set(support::AtomicFile::Unfinished::keep);
    throw Interrupted("stopped: " + how_to_go_on(file));
  } catch (const ResourceError& failure) {
    file.confirm_lock();  // A lost lock would be the real cause, and leave nothing to resume.
    if (file.saved().bytes_written == 0) throw;
    throw ResourceError(fmt::format("{}; {}", failure.what(), how_to_go_on(file)));
  }
  return result;
}

}  // namespace qpforge::detail::generate
