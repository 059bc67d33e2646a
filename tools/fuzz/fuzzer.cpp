#include <array>
#include <cstdint>
#include <cstdlib>
#include <random>

#include "recipe/presets.hpp"
#include "targets.hpp"

namespace {

std::string target_name() {
  const char* const name = std::getenv("QPFORGE_FUZZ_TARGET");
  return name != nullptr ? name : "recipe";
}

/// Returns a config line that sets a random option. Random bytes rarely spell an option, so without such lines most
/// recipes would never get past the parser.
std::string random_setting(std::minstd_rand& random) {
  static constexpr std::array numbers{"0",   "1",   "2",    "3",    "7",    "12",   "0.5",   "0.999", "1.0",
                                      "1e6", "3e9", "1e12", "1e15", "9e18", "1e-9", "1e300", "-1",    "5e-324"};
  static constexpr std::array words{"cholesky", "independent", "real",    "random",      "infeasible", "unbounded",
                                    "false",    "one-small",   "[0,1,2]", "[1,1e300,0]", "[-1]",       "[]"};
  const auto pick = [&](const auto& choices) { return choices[random() % choices.size()]; };
  const auto option = pick(qpforge::detail::families::recipe_options());
  if (option.name == "family")
    return fmt::format("\nfamily = {}", pick(qpforge::detail::families::all_families()).name);
  if (option.name == "preset") return fmt::format("\npreset = {}", pick(qpforge::detail::recipe::all_presets()).name);
  if (option.value.empty()) return fmt::format("\n{}", option.name);
  return fmt::format("\n{} = {}", option.name, random() % 4 == 0 ? pick(words) : pick(numbers));
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names.
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t room, unsigned seed) {
  std::minstd_rand random(seed);
  if (target_name() != "recipe" || random() % 4 == 0) return LLVMFuzzerMutate(data, size, room);
  const bool afresh = random() % 8 == 0;
  const std::string text = afresh ? fmt::format("n = {}", std::uint64_t{1} << random() % 8 * (random() % 8))
                                  : std::string(data, data + size) + random_setting(random);
  return text.size() > room ? LLVMFuzzerMutate(data, size, room) : text.copy(reinterpret_cast<char*>(data), room);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto target = qpforge::detail::fuzz::targets.at(target_name());
  target({reinterpret_cast<const char*>(data), size});
  return 0;
}
// NOLINTEND(readability-identifier-naming)
