#!/bin/sh
# Fuzzes the parsers with libFuzzer, under ASan and UBSan. Needs Clang and its runtime.
# Usage: tools/fuzz.sh [SECONDS_EACH [recipe|vector|npy]...]
set -eu

cd "$(dirname "$0")/.."
seconds=${1:-60}
[ $# -eq 0 ] || shift
[ $# -gt 0 ] || set -- recipe vector npy
work=build/fuzz
mkdir -p "$work"

# The parsers need neither MPI nor HDF5, so they are built apart from CMake, as one unit.
printf '#include "%s"\n' src/text/*.cpp src/recipe/*.cpp src/support/memory.cpp src/support/suggestion.cpp \
  src/support/units.cpp tools/fuzz/fuzzer.cpp >"$work/unit.cpp"
"${CLANG:-clang++}" -std=c++20 -O1 -gline-tables-only -ffp-contract=off -D_GLIBCXX_ASSERTIONS -I. -Iinclude -Isrc \
  -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all "$work/unit.cpp" -lfmt -lxxhash -o "$work/fuzzer"

for target; do
  mkdir -p "$work/$target"
  QPFORGE_FUZZ_TARGET=$target "$work/fuzzer" -max_total_time="$seconds" -max_len=512 -timeout=10 -verbosity=0 \
    -print_funcs=0 -print_final_stats=1 -artifact_prefix="$work/$target-" "$work/$target" "tests/fuzz/corpus/$target"
done
