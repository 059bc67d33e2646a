#pragma once

// Kernels are plain loops, compiled once for each instruction set and chosen at run time. Every lane does the IEEE
// operations of the scalar loop in the same order, so the choice never changes a bit.
namespace qpforge::detail::support {

enum class InstructionSet { baseline, avx2, avx512 };

/// The set that kernels use. It starts as the widest that the CPU has, or a narrower one that QPFORGE_SIMD names.
InstructionSet instruction_set();
/// Makes kernels use `set`. Returns false, and changes nothing, if the CPU lacks that set.
bool use_instruction_set(InstructionSet set);
const char* name_of(InstructionSet set);

/// A SIMD vector of four doubles, which needs only a double's alignment.
using Four [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = double;

#if defined(__x86_64__)
#if defined(__clang__)
#define QPFORGE_AVX512 gnu::target("avx512f,avx512dq,avx512vl,avx512bw,bmi2"), clang::min_vector_width(512)
#else
#define QPFORGE_AVX512 gnu::target("avx512f,avx512dq,avx512vl,avx512bw,bmi2,prefer-vector-width=512")
#endif

template <class Kernel>
[[QPFORGE_AVX512, gnu::flatten]] void run_with_avx512(Kernel kernel) {
  kernel();
}

template <class Kernel>
[[gnu::target("avx2,bmi2"), gnu::flatten]] void run_with_avx2(Kernel kernel) {
  kernel();
}
#endif

/// Runs `kernel` and all that it inlines with the chosen instruction set. Capture by value: the compiler cannot tell
/// that a store leaves a captured reference alone, and then does not vectorise.
template <class Kernel>
void run_vectorised(Kernel kernel) {
#if defined(__x86_64__)
  const InstructionSet set = instruction_set();
  if (set == InstructionSet::avx512) return run_with_avx512(kernel);
  if (set == InstructionSet::avx2) return run_with_avx2(kernel);
#endif
  kernel();
}

/// Calls body(i) for i from 0 to count - 1. The calls must not depend on each other.
template <class Count, class Body>
void for_each_lane(Count count, Body body) {
  run_vectorised([count, body] {
    const Body local = body;
#pragma omp simd
    for (Count i = 0; i < count; ++i) local(i);
  });
}

}  // namespace qpforge::detail::support
