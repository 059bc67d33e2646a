#!/usr/bin/env bash
# Builds the program of the preset `sanitized`, and repeats the tests that are marked for it. That is the quick part of
# tools/test_build.sh sanitized. Needs tools/setup.sh --tests. CMAKE_ARGS is passed on to CMake.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

read -ra arguments <<<"${CMAKE_ARGS:-}"
cmake --preset sanitized --log-level=WARNING "${arguments[@]}"
cmake --build build-sanitized --target qpforge_program --parallel "$(nproc)"
# MPI libraries keep memory until the process ends.
ASAN_OPTIONS=detect_leaks=0 QPFORGE_PROGRAM=$PWD/build-sanitized/qpforge \
  "${QPFORGE_VENV:-.venv}/bin/pytest" tests -m 'sanitized and not release' --numprocesses auto --maxprocesses 8 "$@"
