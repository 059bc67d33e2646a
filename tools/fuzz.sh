#!/bin/sh
# Fuzzes the parsers with libFuzzer, under ASan and UBSan. Needs Clang, its runtime and libzip.
# Usage: tools/fuzz.sh [SECONDS_EACH [recipe|vector|npy|qps|lp|mat|npz|mtx|detect|solution]...]
set -eu

cd "$(dirname "$0")/.."
seconds=${1:-60}
[ $# -eq 0 ] || shift
[ $# -gt 0 ] || set -- recipe vector npy qps lp mat npz mtx detect solution
work=build/fuzz
mkdir -p "$work"

# The parsers need neither MPI nor HDF5, so they are built apart from CMake. Private names are unique only in a unit.
unit() {
  name=$1
  shift
  find "$@" -name '*.cpp' | sort | sed 's/.*/#include "&"/' >"$work/$name.cpp"
}
unit parsers src/text src/recipe src/support src/random src/store/name_text.cpp src/formats/read \
  src/formats/name_index.cpp src/formats/qps_syntax.cpp src/formats/words.cpp tools/fuzz
unit solutions src/solutions
unit families src/families ! -path 'src/families/random/*'
unit random src/families/random
# shellcheck disable=SC2046 # pkg-config prints words.
"${CLANG:-clang++}" -std=c++20 -O1 -gline-tables-only -ffp-contract=off -D_GLIBCXX_ASSERTIONS -I. -Iinclude -Isrc \
  -DQPFORGE_HAS_ZIP $(pkg-config --cflags eigen3) -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
  "$work/parsers.cpp" "$work/solutions.cpp" "$work/families.cpp" "$work/random.cpp" \
  -lfmt -lxxhash -lz -lzip -o "$work/fuzzer"

for target; do
  mkdir -p "$work/$target"
  QPFORGE_FUZZ_TARGET=$target "$work/fuzzer" -max_total_time="$seconds" -max_len=1024 -timeout=10 -verbosity=0 \
    -print_funcs=0 -print_final_stats=1 -artifact_prefix="$work/$target-" "$work/$target" "tests/fuzz/corpus/$target"
done
