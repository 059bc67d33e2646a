#!/usr/bin/env bash
# Builds the wheel, and tries it outside the checkout: in a new environment and, as root, in a clean Debian system.
# Needs tools/setup.sh --tests. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

QPFORGE_WHEEL=$(tools/wheel.sh build-python/dist)
export QPFORGE_WHEEL
"${QPFORGE_VENV:-.venv}/bin/pytest" tests/wheel -m wheel --numprocesses 2 --dist loadfile "$@"
