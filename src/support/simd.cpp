#include "support/simd.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <string_view>

#include "qpforge/errors.hpp"
#include "support/environment.hpp"

namespace qpforge::detail::support {
namespace {

InstructionSet widest_supported() {
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return InstructionSet::baseline;
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  return avx512 ? InstructionSet::avx512 : InstructionSet::avx2;
#else
  return InstructionSet::baseline;
#endif
}

InstructionSet initial_choice() {
  const std::string wanted = environment_text("QPFORGE_SIMD");
  if (wanted.empty()) return widest_supported();
  for (const auto set : {InstructionSet::baseline, InstructionSet::avx2, InstructionSet::avx512}) {
    if (wanted == name_of(set)) return std::min(set, widest_supported());
  }
  throw InputError(fmt::format("QPFORGE_SIMD is '{}'; allowed: baseline, avx2, avx512", wanted));
}

std::atomic<InstructionSet>& chosen_set() {
  static std::atomic<InstructionSet> set = initial_choice();
  return set;
}

}  // namespace

InstructionSet instruction_set() { return chosen_set().load(std::memory_order_relaxed); }

bool use_instruction_set(InstructionSet set) {
  if (set > widest_supported()) return false;
  chosen_set() = set;
  return true;
}

const char* name_of(InstructionSet set) {
  return set == InstructionSet::avx512 ? "avx512" : set == InstructionSet::avx2 ? "avx2" : "baseline";
}

}  // namespace qpforge::detail::support
