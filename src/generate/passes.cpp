#include "generate/passes.hpp"

#include <fmt/format.h>

#include "generate/describe.hpp"
#include "generate/nonzero_counts.hpp"
#include "generate/round_writer.hpp"
#include "qpforge/errors.hpp"
#include "verify/verification.hpp"

namespace qpforge::detail::generate {
namespace {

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
    output.set(support::AtomicFile::Unfinished::remove);
    throw Error(fmt::format("internal error: wrote {} bytes of {}", state.bytes_written, state.bytes_total));
  }
  report(hooks, "writing", state.bytes_total, state.bytes_total, "bytes");
}

}  // namespace

store::Layout write_pass(const Workload& work, SharedOutput& output, const GenerationHooks& hooks, Generation& result) {
  store::Checkpoint& state = output.state();
  store::Layout layout;
  const auto lay_out_anew = [&] {
    result.description = describe(work.problem.facts(), state);
    work.world.together([&] { layout = store::lay_out(result.description); });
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
    output.set(support::AtomicFile::Unfinished::remove);  // Resuming this file could only fail again.
    throw CheckFailed("the file failed verification when it was read back, and has been removed: " + failures);
  }
  result.verified = true;
  result.verify_seconds = verifying.seconds();
}

}  // namespace qpforge::detail::generate
