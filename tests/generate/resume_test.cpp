#include <fcntl.h>

#include <fstream>
#include <set>
#include <sstream>

#include "generate/generation.hpp"
#include "generate/scratch_folder.hpp"
#include "qpforge/errors.hpp"
#include "store/partial.hpp"
#include "store/reader.hpp"
#include "support/catch.hpp"

using namespace qpforge;
using namespace qpforge::detail;

namespace {

std::string bytes_of(const std::filesystem::path& path) {
  return (std::ostringstream() << std::ifstream(path).rdbuf()).str();
}

// Returns whether the run finished before it was stopped.
bool run_for(int polls, const Recipe& recipe, const std::filesystem::path& path) {
  try {
    generate::generate_to_file(recipe, path, parallel::Communicator(), {.resume = true},
                               {.stop_requested = [&] { return --polls < 0; }});
    return true;
  } catch (const Interrupted&) {
    return false;
  }
}

}  // namespace

TEST_CASE("a run that is stopped again and again, in every phase, ends in the bytes of an unbroken one") {
  const Recipe recipe = GENERATE(
      Recipe{.n = 150'000, .m = 20'000, .rank = 9'000, .rotations = 75'000, .dense_rows = 2, .optimum = Values::real},
      Recipe{.n = 60'000, .family = "portfolio", .difficulty = 1}, Recipe{.n = 100'000, .family = "control"},
      Recipe{.n = 60'000, .family = "energy", .linear = true});
  const ScratchFolder folder;
  generate_file(recipe, folder / "unbroken.h5");

  std::set<std::string> phases;
  store::PartialProgress last;
  for (int polls = 0; !run_for(polls, recipe, folder / "a.h5");) {
    const store::PartialProgress progress = store::partial_progress(folder / "a.h5.partial").value();
    REQUIRE(progress.bytes_written >= last.bytes_written);
    REQUIRE_THROWS_WITH(store::Reader(folder / "a.h5.partial"), contains_text("partial file"));
    const bool stuck = progress.bytes_written == last.bytes_written;
    polls = progress.phase == "verifying" ? 2 * polls + 1 : (stuck ? polls + 1 : polls);
    phases.insert(progress.phase);
    last = progress;
  }
  CHECK(phases == std::set<std::string>{"counting", "writing", "verifying"});
  CHECK((bytes_of(folder / "a.h5") == bytes_of(folder / "unbroken.h5")));
}

TEST_CASE("a torn checkpoint leaves the one before it") {
  const ScratchFolder folder;
  const support::RawFile file(folder / "a.h5.partial", O_RDWR | O_CREAT);
  store::append_checkpoint_tail(file, 0, {});
  for (Index bytes = 1; bytes <= 3; ++bytes) store::save_checkpoint(file, {.bytes_written = bytes});
  const std::string before = bytes_of(file.path());
  store::save_checkpoint(file, {.bytes_written = 4});
  REQUIRE(store::load_checkpoint(file).value().bytes_written == 4);

  const std::string after = bytes_of(file.path());
  const Index changed = std::ranges::mismatch(before, after).in1 - before.begin();
  file.write(changed, &before[changed], 1);
  CHECK(store::load_checkpoint(file).value().bytes_written == 3);
}
