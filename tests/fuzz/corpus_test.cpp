#include <filesystem>
#include <fstream>
#include <sstream>

#include "../../tools/fuzz/targets.hpp"
#include "support/catch.hpp"

// A file whose name starts with "bad-" must be refused, and any other accepted.
TEST_CASE("the fuzzer's seeds and findings pass its checks") {
  for (const auto& [name, target] : qpforge::detail::fuzz::targets) {
    const std::filesystem::path folder = QPFORGE_SOURCE_DIR "/tests/fuzz/corpus/" + name;
    REQUIRE(!std::filesystem::is_empty(folder));
    for (const auto& file : std::filesystem::directory_iterator(folder)) {
      INFO(file.path());
      std::ostringstream bytes;
      bytes << std::ifstream(file.path(), std::ios::binary).rdbuf();
      const bool good = !file.path().filename().string().starts_with("bad-");
      CHECK(target(bytes.str()) == good);
    }
  }
}
