#!/usr/bin/env bash
# Installs what is missing, builds, and runs all tests but those that .ci/release runs. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
tools/setup.sh --tests

ctest --test-dir build --output-on-failure --parallel "$(nproc)"
"${QPFORGE_VENV:-.venv}/bin/pytest" tests --numprocesses auto --maxprocesses 8 "$@"
