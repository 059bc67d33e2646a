#!/usr/bin/env bash
# Builds with AddressSanitizer and UndefinedBehaviorSanitizer, and repeats the tests that are marked for them.
# Needs tools/setup.sh --tests.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

cmake --preset sanitized --log-level=WARNING
cmake --build build-sanitized --target qpforge_program --parallel "$(nproc)"
# MPI libraries keep memory until the process ends.
ASAN_OPTIONS=detect_leaks=0 QPFORGE_PROGRAM=$PWD/build-sanitized/qpforge \
  "${QPFORGE_VENV:-.venv}/bin/pytest" tests -m sanitized --numprocesses auto --maxprocesses 8 "$@"
