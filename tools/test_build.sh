#!/usr/bin/env bash
# Builds another preset of CMakePresets.json, and runs the unit tests and the tests that are marked for every build.
# Needs tools/setup.sh --tests. CMAKE_ARGS is passed on to CMake, and further arguments to pytest.
#   sanitized  unoptimised, with assertions, ASan and UBSan; also runs the tests that are marked for those
#   debug      unoptimised, with assertions
#   conda      with the compiler and libraries of tools/conda.yml; needs micromamba
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

enter_conda_environment() {
  if ! command -v micromamba >/dev/null; then
    echo "$0: the conda build needs micromamba on the PATH" >&2
    exit 2
  fi
  export CONDA_PREFIX=$PWD/build-conda-env
  # The environment holds a copy of the file that it was made from, so that a change shows.
  if ! cmp -s tools/conda.yml "$CONDA_PREFIX/conda.yml"; then
    rm -rf "$CONDA_PREFIX" build-conda
    micromamba create --yes --quiet --prefix "$CONDA_PREFIX" --file tools/conda.yml
    # conda-forge lacks Random123, which is only headers.
    ln -s /usr/include/Random123 "$CONDA_PREFIX/include/"
    cp tools/conda.yml "$CONDA_PREFIX/"
  fi
  PATH=$CONDA_PREFIX/bin:$PATH
}

preset=${1:-}
marked=every_build
case $preset in
  sanitized)
    # A consumer that is built without the sanitisers cannot load this library.
    marked='sanitized or (every_build and not release)'
    export ASAN_OPTIONS=detect_leaks=0 # MPI libraries keep memory until the process ends.
    ;;
  debug) ;;
  conda) enter_conda_environment ;;
  *)
    echo "usage: $0 sanitized|debug|conda [pytest options]" >&2
    exit 2
    ;;
esac
shift

read -ra arguments <<<"${CMAKE_ARGS:-}"
cmake --preset "$preset" --log-level=WARNING "${arguments[@]}"
cmake --build --preset "$preset" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
ctest --preset "$preset" --parallel "$(nproc)"
QPFORGE_PROGRAM=$PWD/build-$preset/qpforge \
  "${QPFORGE_VENV:-.venv}/bin/pytest" tests -m "$marked" --numprocesses auto --maxprocesses 8 "$@"
