#include "cli/per_rank.hpp"

#include <array>
#include <fstream>
#include <nlohmann/json.hpp>

namespace qpforge::detail::cli {
namespace {

template <class Number>
Json extremes_of(Number value, const parallel::Communicator& world) {
  std::array<Number, 2> extremes{-value, value};
  world.max(extremes);
  return {{"min", -extremes[0]}, {"max", extremes[1]}};
}

}  // namespace

Json range_over_ranks(Index value, const parallel::Communicator& world) { return extremes_of(value, world); }
Json range_over_ranks(double value, const parallel::Communicator& world) { return extremes_of(value, world); }

// getrusage() will not do, since its peak starts at that of the process that launched this one.
Index peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  Index kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kibibytes;
  }
  return kibibytes * 1024;
}

}  // namespace qpforge::detail::cli
